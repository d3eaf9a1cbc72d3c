package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What makes a table more than a plain one: its place in a {@link PartitionTree}, or the query that
 * fills it.
 *
 * @param carried the OIDs of the constraints and indexes that a root has only to enforce them for
 *     one of its partitions
 * @param unfinished the OIDs of the indexes that were made ON ONLY this table, and that some
 *     partition still lacks
 * @param window if the definition is a {@link PartitionTree#window}, the OID of its partition; else
 *     0. It is never stored.
 */
public record TableForm(
        @Nullable PartitionKey key,
        @Nullable Parent parent,
        Set<Integer> carried,
        Set<Integer> unfinished,
        int window,
        @Nullable Materialization query) {
    public static final TableForm PLAIN = new TableForm(null, null, Set.of(), Set.of(), 0, null);

    /**
     * What makes a table a partition.
     *
     * @param inherited by the OID of one of the partition's constraints or indexes, that of the
     *     parent's which it stands for
     */
    public record Parent(int oid, PartitionBound bound, Map<Integer, Integer> inherited) {}

    /** What makes a table a materialized view. */
    public record Materialization(ViewDef source, boolean populated) {}

    public boolean isPlain() {
        return key == null && parent == null && query == null;
    }

    public char relkind() {
        return key != null ? 'p' : query != null ? 'm' : 'r';
    }

    /** The OID of the parent's constraint or index that one of this table's stands for, or 0. */
    public int inheritedFrom(int oid) {
        return parent == null ? 0 : parent.inherited.getOrDefault(oid, 0);
    }

    public TableForm withKey(PartitionKey other) {
        return new TableForm(other, parent, carried, unfinished, window, query);
    }

    public TableForm withParent(@Nullable Parent other) {
        return new TableForm(key, other, carried, unfinished, window, query);
    }

    public TableForm withInherited(Map<Integer, Integer> links) {
        Parent old = Objects.requireNonNull(parent);
        return withParent(new Parent(old.oid, old.bound, Map.copyOf(links)));
    }

    public TableForm withCarried(Set<Integer> oids) {
        return new TableForm(key, parent, Set.copyOf(oids), unfinished, window, query);
    }

    public TableForm withUnfinished(Set<Integer> oids) {
        return new TableForm(key, parent, carried, Set.copyOf(oids), window, query);
    }

    public TableForm withQuery(Materialization other) {
        return new TableForm(key, parent, carried, unfinished, window, other);
    }

    TableForm withWindow(int partitionOid) {
        return new TableForm(key, parent, carried, unfinished, partitionOid, query);
    }

    /** What the table with this form needs because of it. */
    List<Dependency> dependencies(int oid) {
        Part self = Part.whole(oid);
        List<Dependency> all = new ArrayList<>();
        if (key != null) {
            all.addAll(Dependency.onColumns(self, oid, key.columns(), false));
            key.terms().forEach(term -> all.addAll(Dependency.ofExpression(self, term)));
        }
        if (parent != null) {
            all.add(new Dependency(self, Part.whole(parent.oid), true));
        }
        if (query != null) {
            all.addAll(query.source.dependencies());
        }
        return all;
    }

    void writeTo(ByteWriter out) {
        out.writeBoolean(key != null);
        if (key != null) {
            key.writeTo(out);
        }
        out.writeBoolean(parent != null);
        if (parent != null) {
            out.writeInt(parent.oid);
            parent.bound.writeTo(out);
            TableCodec.writeList(
                    out,
                    List.copyOf(new TreeMap<>(parent.inherited).entrySet()),
                    link -> {
                        out.writeInt(link.getKey());
                        out.writeInt(link.getValue());
                    });
        }
        TableCodec.writeIds(carried.stream().sorted().toList(), out);
        TableCodec.writeIds(unfinished.stream().sorted().toList(), out);
        out.writeBoolean(query != null);
        if (query != null) {
            query.source.writeTo(out);
            out.writeBoolean(query.populated);
        }
    }

    static TableForm read(int oid, QualifiedName name, ByteReader in, FunctionRegistry functions) {
        return new TableForm(
                in.readBoolean() ? PartitionKey.read(in, functions) : null,
                in.readBoolean()
                        ? new Parent(
                                in.readInt(),
                                PartitionBound.read(in, functions),
                                TableCodec.readList(in, () -> Map.entry(in.readInt(), in.readInt()))
                                        .stream()
                                        .collect(
                                                Collectors.toUnmodifiableMap(
                                                        Map.Entry::getKey, Map.Entry::getValue)))
                        : null,
                Set.copyOf(TableCodec.readIds(in)),
                Set.copyOf(TableCodec.readIds(in)),
                0,
                in.readBoolean()
                        ? new Materialization(ViewDef.read(oid, name, in), in.readBoolean())
                        : null);
    }
}
