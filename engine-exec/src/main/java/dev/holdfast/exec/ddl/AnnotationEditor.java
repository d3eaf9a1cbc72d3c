package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.core.error.SqlState;
import java.util.List;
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
        if (table.isPartition() && !enabled) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("DISABLE TRIGGER ALL on a partition is not supported")
                    .withHint(
                            "Name the table at the top of its tree, or set session_replication_role.");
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
                                        .map(Catalog.Reference::constraint))
                        .map(constraint -> Integer.toString(constraint.oid()))
                        .collect(Collectors.joining(" "));
        set(
                AnnotationDef.Kind.DISABLED_TRIGGERS,
                Part.whole(table.oid()),
                "",
                enabled || oids.isEmpty() ? null : oids);
    }
}
