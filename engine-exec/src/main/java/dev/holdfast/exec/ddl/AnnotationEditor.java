package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.core.error.SqlState;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sets and removes annotations. */
public record AnnotationEditor(DdlContext context) {
    /** With a null text, removes the annotation if there is one. */
    public void set(AnnotationDef.Kind kind, Part target, String label, @Nullable String text) {
        AnnotationDef old = AnnotationDef.find(context.catalog(), kind, target, label);
        if (text != null) {
            new SchemaEditor(context)
                    .put(
                            new AnnotationDef(
                                    old != null ? old.oid() : context.nextOid(),
                                    kind,
                                    target,
                                    label,
                                    text));
        } else if (old != null) {
            DependencyDropper.drop(context, List.of(Part.whole(old.oid())), false, notice -> {});
        }
    }

    /**
     * ENABLE or DISABLE TRIGGER ALL. As in PostgreSQL, a constraint that is added later is enabled.
     */
    public void enableTriggers(TableDef table, boolean enabled) {
        if (table.isPartition() && !enabled && dependsOnRoot(table)) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error(
                            "disabling foreign keys or inherited triggers for one partition is not supported")
                    .withHint(
                            "Disable those of the top table first, or set session_replication_role.");
        }
        new SchemaEditor(context).lock(table);
        new TriggerEditor(context)
                .setMode(
                        TriggerDef.on(context.catalog(), table),
                        enabled ? TriggerDef.Mode.ORIGIN : TriggerDef.Mode.DISABLED);
        String oids =
                Stream.concat(
                                table.declared().constraints().stream()
                                        .filter(each -> each.rule() instanceof Rule.ForeignKey),
                                context.catalog().referencesTo(table.oid()).stream()
                                        .filter(each -> each.key().partition() == null)
                                        .map(Catalog.Reference::constraint))
                        .map(constraint -> Integer.toString(constraint.oid()))
                        .collect(Collectors.joining(" "));
        set(
                AnnotationDef.Kind.DISABLED_TRIGGERS,
                Part.whole(table.oid()),
                "",
                (enabled || oids.isEmpty() || table.isPartition()) ? null : oids);
    }

    /**
     * Whether a write of a partition meets a foreign key or a row trigger that only a table above
     * it can suspend.
     */
    private boolean dependsOnRoot(TableDef partition) {
        Catalog catalog = context.catalog();
        PartitionTree tree = new PartitionTree(catalog);
        TableDef root = tree.rootOf(partition);
        Set<Integer> line =
                tree.from(root).stream()
                        .filter(
                                other ->
                                        tree.isWithin(partition, Set.of(other.oid()))
                                                || tree.isWithin(other, Set.of(partition.oid())))
                        .map(TableDef::oid)
                        .collect(Collectors.toSet());
        Stream<Integer> keys =
                Stream.concat(
                        tree.from(partition).stream()
                                .flatMap(
                                        table ->
                                                table.constraints().stream()
                                                        .filter(
                                                                each ->
                                                                        each.rule()
                                                                                instanceof
                                                                                Rule.ForeignKey)
                                                        .map(
                                                                each ->
                                                                        tree.origin(
                                                                                table,
                                                                                each.oid()))),
                        catalog.referencesTo(root.oid()).stream()
                                .filter(each -> line.contains(each.key().declaredParent().oid()))
                                .map(each -> each.constraint().oid()));
        return keys.anyMatch(oid -> !catalog.disabledOn(root.oid()).contains(oid))
                || TriggerDef.within(catalog, root)
                        .anyMatch(
                                trigger ->
                                        trigger.forEachRow()
                                                && trigger.mode() != TriggerDef.Mode.DISABLED
                                                && line.contains(trigger.tableOid())
                                                && !tree.isWithin(
                                                        catalog.table(trigger.tableOid()),
                                                        Set.of(partition.oid())));
    }
}
