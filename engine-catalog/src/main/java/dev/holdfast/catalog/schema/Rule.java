package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.ExprCodec;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.table.IndexKey;
import dev.holdfast.core.table.KeyOperator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a constraint demands. */
public sealed interface Rule
        permits Rule.NotNull, Rule.Check, Rule.Key, Rule.ForeignKey, TriggerRule {
    /** The ids of the columns that it reads. */
    List<Integer> columns();

    /** Its {@code contype}. */
    char code();

    /** Writes all but its code and its columns. */
    default void writeTo(ByteWriter out) {}

    /** What the constraint {@code self}, which has this rule, needs. */
    default List<Dependency> dependencies(Part self) {
        return Dependency.onColumns(self, self.oid(), columns(), true);
    }

    record NotNull(int column) implements Rule {
        @Override
        public List<Integer> columns() {
            return List.of(column);
        }

        @Override
        public char code() {
            return 'n';
        }
    }

    record Check(Expr condition) implements Rule {
        @Override
        public List<Integer> columns() {
            return condition.columns().stream().boxed().toList();
        }

        @Override
        public char code() {
            return 'c';
        }

        @Override
        public void writeTo(ByteWriter out) {
            ExprCodec.write(condition, out);
        }

        /** A check that ties columns together does not go silently with one of them. */
        @Override
        public List<Dependency> dependencies(Part self) {
            List<Dependency> all =
                    Dependency.onColumns(self, self.oid(), columns(), columns().size() == 1);
            all.addAll(Dependency.ofExpression(self, condition));
            return all;
        }
    }

    /** The constraints under which rows exclude one another. */
    enum KeyKind {
        PRIMARY,
        UNIQUE,
        EXCLUSION
    }

    /** UNIQUE, PRIMARY KEY or EXCLUDE, which the table's index {@code indexOid} enforces. */
    record Key(List<Integer> columns, KeyKind kind, int indexOid) implements Rule {
        public boolean primary() {
            return kind == KeyKind.PRIMARY;
        }

        @Override
        public char code() {
            return switch (kind) {
                case PRIMARY -> 'p';
                case UNIQUE -> 'u';
                case EXCLUSION -> 'x';
            };
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.writeInt(indexOid);
        }

        @Override
        public List<Dependency> dependencies(Part self) {
            Part index = Part.index(self.oid(), indexOid);
            return List.of(new Dependency(self, index, true), new Dependency(index, self, true));
        }
    }

    /**
     * A reference to a unique key.
     *
     * @param parentColumns pairs off with {@code columns}; the parent's index may order them
     *     otherwise
     * @param storeId the stored index on {@code columns}
     * @param period whether the last column is a range, which the parents must cover between them
     * @param partition if the key refers to a single partition, that. The other fields about the
     *     parent are then those of the root, which has the rows.
     */
    record ForeignKey(
            List<Integer> columns,
            int parentOid,
            List<Integer> parentColumns,
            int parentIndexOid,
            int storeId,
            boolean matchFull,
            Action onUpdate,
            Action onDelete,
            boolean period,
            @Nullable Parent partition)
            implements Rule {
        public ForeignKey(
                List<Integer> columns,
                int parentOid,
                List<Integer> parentColumns,
                int parentIndexOid,
                int storeId,
                boolean matchFull,
                Action onUpdate,
                Action onDelete,
                boolean period) {
            this(
                    columns,
                    parentOid,
                    parentColumns,
                    parentIndexOid,
                    storeId,
                    matchFull,
                    onUpdate,
                    onDelete,
                    period,
                    null);
        }

        /** The parent as the user named it. */
        public Parent declaredParent() {
            return partition != null
                    ? partition
                    : new Parent(parentOid, parentColumns, parentIndexOid);
        }

        /** The key as the user wrote it, to be shown. */
        public ForeignKey declared() {
            return partition == null ? this : to(partition, null);
        }

        /** The same key, with another parent. */
        public ForeignKey to(Parent stored, @Nullable Parent named) {
            return new ForeignKey(
                    columns,
                    stored.oid,
                    stored.columns,
                    stored.indexOid,
                    storeId,
                    matchFull,
                    onUpdate,
                    onDelete,
                    period,
                    named);
        }

        @Override
        public char code() {
            return 'f';
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.writeInt(partition == null ? parentOid : -parentOid);
            TableCodec.writeIds(parentColumns, out);
            out.writeInt(parentIndexOid);
            out.writeInt(storeId);
            out.writeBoolean(matchFull);
            for (Action action : List.of(onUpdate, onDelete)) {
                out.writeString(action.kind().name());
                TableCodec.writeIds(action.columns(), out);
            }
            out.writeBoolean(period);
            if (partition != null) {
                out.markBeyondFormat1();
                out.writeInt(partition.oid);
                TableCodec.writeIds(partition.columns, out);
                out.writeInt(partition.indexOid);
            }
        }

        @Override
        public List<Dependency> dependencies(Part self) {
            List<Dependency> all = Dependency.onColumns(self, self.oid(), columns, true);
            all.addAll(Dependency.onColumns(self, parentOid, parentColumns, false));
            all.add(new Dependency(self, Part.index(parentOid, parentIndexOid), false));
            if (partition != null) {
                all.addAll(Dependency.onColumns(self, partition.oid, partition.columns, false));
                all.add(new Dependency(self, Part.index(partition.oid, partition.indexOid), false));
            }
            return all;
        }

        /** The same key with NO ACTION for both events. */
        public ForeignKey withoutActions() {
            Action none = new Action(ActionKind.NO_ACTION, columns);
            return new ForeignKey(
                    columns,
                    parentOid,
                    parentColumns,
                    parentIndexOid,
                    storeId,
                    matchFull,
                    none,
                    none,
                    period,
                    partition);
        }

        public IndexKey key() {
            return new IndexKey(
                    columns,
                    Set.of(),
                    true,
                    period ? KeyOperator.temporal(columns.size()) : List.of());
        }
    }

    /** A table, with the columns and the unique index that a foreign key refers to. */
    record Parent(int oid, List<Integer> columns, int indexOid) {}

    /**
     * What happens to a child row whose parent goes. SET NULL and SET DEFAULT set {@code columns}.
     */
    record Action(ActionKind kind, List<Integer> columns) {}

    /** The referential actions. */
    enum ActionKind {
        NO_ACTION('a'),
        RESTRICT('r'),
        CASCADE('c'),
        SET_NULL('n'),
        SET_DEFAULT('d');

        private final char code;

        ActionKind(char code) {
            this.code = code;
        }

        /** As SQL writes it. */
        public String words() {
            return name().replace('_', ' ');
        }

        /** Its {@code confdeltype}. */
        public char code() {
            return code;
        }
    }
}
