package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Dependency;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Drops definitions of any kind, or parts of them, with all that depends on them. */
public final class DependencyDropper {
    private final DdlContext context;
    private final SchemaEditor editor;
    private final Catalog catalog;
    private final Consumer<String> notices;
    private final Set<Part> dropped = new LinkedHashSet<>();

    private DependencyDropper(DdlContext context, Consumer<String> notices) {
        this.context = context;
        this.editor = new SchemaEditor(context);
        this.catalog = context.catalog();
        this.notices = notices;
    }

    /** Without {@code cascade}, fails if anything would go that does not belong to the targets. */
    public static void drop(
            DdlContext context, List<Part> targets, boolean cascade, Consumer<String> notices) {
        new DependencyDropper(context, notices).run(targets, cascade);
    }

    private void run(List<Part> targets, boolean cascade) {
        // Whoever adds a dependent locks its target, so none can appear from here on.
        targets.forEach(this::addToDrop);
        while (true) {
            List<Dependency> broken =
                    Stream.concat(
                                    catalog
                                            .dependenciesOn(
                                                    dropped.stream()
                                                            .map(Part::oid)
                                                            .collect(Collectors.toSet()))
                                            .stream(),
                                    keysIntoPartitions())
                            .filter(
                                    each ->
                                            isDropped(each.target())
                                                    && !isDropped(each.dependent()))
                            .toList();
            if (broken.isEmpty()) {
                break;
            } else if (broken.stream().anyMatch(Dependency::automatic)) {
                broken.stream()
                        .filter(Dependency::automatic)
                        .forEach(each -> addToDrop(each.dependent()));
            } else if (cascade) {
                for (Part part : broken.stream().map(Dependency::dependent).distinct().toList()) {
                    notices.accept("drop cascades to " + describe(part));
                    addToDrop(part);
                }
            } else {
                throw stillNeeded(targets, broken);
            }
        }
        PartitionTree tree = new PartitionTree(catalog);
        PartitionRows rows = new PartitionRows(context);
        droppedPartitions()
                .forEach(partition -> rows.remove(tree.rootOf(partition), rows.of(partition)));
        dropped.stream()
                .map(Part::oid)
                .distinct()
                .sorted(Comparator.comparing(oid -> dropped.contains(Part.whole(oid))))
                .forEach(this::apply);
    }

    /** The partitions that go while their parents stay. */
    private Stream<TableDef> droppedPartitions() {
        return dropped.stream()
                .filter(part -> part.kind() == Part.Kind.WHOLE)
                .map(part -> catalog.get(part.oid()))
                .filter(TableDef.class::isInstance)
                .map(TableDef.class::cast)
                .filter(
                        table ->
                                table.form().parent() != null
                                        && !isDropped(Part.whole(table.form().parent().oid())));
    }

    /** A foreign key to a partitioned table needs each of its partitions. */
    private Stream<Dependency> keysIntoPartitions() {
        return droppedPartitions()
                .flatMap(
                        partition ->
                                Stream.iterate(
                                                new PartitionTree(catalog).parentOf(partition),
                                                Objects::nonNull,
                                                new PartitionTree(catalog)::parentOf)
                                        .flatMap(
                                                above ->
                                                        catalog
                                                                .declaredReferencesTo(above.oid())
                                                                .stream())
                                        .map(
                                                key ->
                                                        new Dependency(
                                                                Part.constraint(
                                                                        key.child().oid(),
                                                                        key.constraint().oid()),
                                                                Part.whole(partition.oid()),
                                                                false)));
    }

    private void addToDrop(Part part) {
        editor.lock(catalog.get(part.oid()));
        dropped.add(part);
    }

    private boolean isDropped(Part part) {
        return dropped.contains(part) || dropped.contains(Part.whole(part.oid()));
    }

    private void apply(int oid) {
        Definition definition = context.catalog().get(oid);
        if (dropped.contains(Part.whole(oid))) {
            editor.drop(definition);
            return;
        }
        for (Part part : dropped) {
            definition = part.oid() == oid ? definition.without(part) : definition;
        }
        editor.put(definition);
    }

    private SqlException stillNeeded(List<Part> targets, List<Dependency> broken) {
        Map<Part, String> reasons = new LinkedHashMap<>();
        for (Dependency each : broken) {
            Part whole = Part.whole(each.target().oid());
            reasons.putIfAbsent(
                    each.dependent(),
                    describe(each.dependent())
                            + " depends on "
                            + describe(dropped.contains(whole) ? whole : each.target()));
        }
        return SqlState.DEPENDENT_OBJECTS_STILL_EXIST
                .error(
                        targets.size() == 1
                                ? "cannot drop "
                                        + describe(targets.get(0))
                                        + " because other objects depend on it"
                                : "cannot drop desired object(s) because other objects depend on them")
                .withDetail(String.join("\n", reasons.values()))
                .withHint("Use DROP ... CASCADE to drop the dependent objects too.");
    }

    private String describe(Part part) {
        return catalog.get(part.oid()).describe(part);
    }
}
