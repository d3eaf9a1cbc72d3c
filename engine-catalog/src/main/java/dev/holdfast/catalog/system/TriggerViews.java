package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule.Event;
import dev.holdfast.catalog.text.TriggerText;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rows of {@code pg_trigger} and of {@code information_schema.triggers}. */
final class TriggerViews {
    private TriggerViews() {}

    static void pgTrigger(Catalog catalog, SystemView.Sink rows) {
        for (TableDef table : catalog.all(TableDef.class)) {
            for (TriggerDef trigger : TriggerDef.on(catalog, table)) {
                ConstraintDef.Timing timing =
                        trigger.constraintOid() == 0
                                ? ConstraintDef.Timing.NOT_DEFERRABLE
                                : table.constraint(trigger.constraintOid()).timing();
                int type = (trigger.forEachRow() ? 1 : 0) | (trigger.before() ? 2 : 0);
                for (Event event : trigger.rule().events()) {
                    type |=
                            switch (event) {
                                case INSERT -> 4;
                                case DELETE -> 8;
                                case UPDATE -> 16;
                                case TRUNCATE -> 32;
                            };
                }
                rows.add(
                        trigger.oid(),
                        table.oid(),
                        0,
                        trigger.name(),
                        trigger.functionOid(),
                        type,
                        trigger.mode().name().substring(0, 1),
                        false,
                        0,
                        trigger.constraintOid(),
                        timing != ConstraintDef.Timing.NOT_DEFERRABLE,
                        timing == ConstraintDef.Timing.INITIALLY_DEFERRED,
                        trigger.arguments().size(),
                        SystemColumns.numbers(trigger.rule().updateOf()),
                        new TriggerText(catalog, table, trigger).condition(),
                        orNull(trigger.oldTable()),
                        orNull(trigger.newTable()));
            }
        }
    }

    /** There is a row for each event but TRUNCATE, which the standard does not know. */
    static void standard(String database, Catalog catalog, SystemView.Sink rows) {
        for (TableDef table : catalog.all(TableDef.class)) {
            String schema = table.qualifiedName().schema();
            Map<String, Integer> orders = new HashMap<>();
            for (TriggerDef trigger : TriggerDef.on(catalog, table)) {
                TriggerText text = new TriggerText(catalog, table, trigger);
                for (Event event : Event.values()) {
                    if (event != Event.TRUNCATE && trigger.rule().events().contains(event)) {
                        rows.add(
                                database,
                                schema,
                                trigger.name(),
                                event.name(),
                                database,
                                schema,
                                table.name(),
                                orders.merge(
                                        event + trigger.timing() + trigger.level(),
                                        1,
                                        Integer::sum),
                                text.condition(),
                                text.call(),
                                trigger.level(),
                                trigger.timing(),
                                orNull(trigger.oldTable()),
                                orNull(trigger.newTable()));
                    }
                }
            }
        }
    }

    private static @Nullable String orNull(String name) {
        return name.isEmpty() ? null : name;
    }
}
