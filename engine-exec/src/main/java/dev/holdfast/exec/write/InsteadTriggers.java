package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.core.type.RowValue;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The INSTEAD OF triggers of one kind of change of a view. */
public final class InsteadTriggers {
    private final WriteContext context;
    private final List<BoundTrigger> triggers;

    public InsteadTriggers(WriteContext context, TableDef view, TriggerRule.Event event) {
        this.context = context;
        this.triggers =
                on(context.catalog(), view, event).stream()
                        .map(trigger -> new BoundTrigger(view, trigger, event, Map.of()))
                        .toList();
    }

    /** {@code view} is {@link ViewDef#asTable}. */
    public static List<TriggerDef> on(Catalog catalog, TableDef view, TriggerRule.Event event) {
        return TriggerDef.on(catalog, view).stream()
                .filter(
                        trigger ->
                                trigger.time() == TriggerDef.Time.INSTEAD_OF
                                        && trigger.rule().events().contains(event))
                .toList();
    }

    /** Gives the row as the last trigger has left it, or null if one has done nothing. */
    public @Nullable RowValue fire(@Nullable RowValue oldRow, @Nullable RowValue newRow) {
        RowValue row = newRow;
        for (BoundTrigger trigger : triggers) {
            if (trigger.isEnabled(context)) {
                RowValue returned = trigger.fire(context, oldRow, row);
                if (returned == null) {
                    return null;
                }
                row = newRow == null ? null : returned;
            }
        }
        return row == null ? oldRow : row;
    }
}
