package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.system.SystemColumns;
import dev.holdfast.catalog.text.TriggerText;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The rows of the relations about triggers. */
final class TriggerListings {
    private TriggerListings() {}

    static void triggers(Rows rows) {
        Catalog catalog = rows.catalog();
        for (TableDef table : TriggerDef.relations(catalog)) {
            for (TriggerDef trigger : TriggerDef.on(catalog, table)) {
                ConstraintDef.Timing timing =
                        trigger.constraintOid() == 0
                                ? ConstraintDef.Timing.NOT_DEFERRABLE
                                : table.constraint(trigger.constraintOid()).timing();
                rows.add()
                        .set("oid", trigger.oid())
                        .set("tgrelid", table.oid())
                        .set("tgname", trigger.name())
                        .set("tgfoid", trigger.functionOid())
                        .set("tgtype", type(trigger))
                        .set("tgenabled", trigger.mode().name().charAt(0))
                        .set("tgconstraint", trigger.constraintOid())
                        .set("tgdeferrable", timing != ConstraintDef.Timing.NOT_DEFERRABLE)
                        .set("tginitdeferred", timing == ConstraintDef.Timing.INITIALLY_DEFERRED)
                        .set("tgnargs", trigger.arguments().size())
                        .set("tgattr", SystemColumns.numbers(trigger.rule().updateOf()))
                        .set(
                                "tgargs",
                                trigger.arguments().stream()
                                        .map(argument -> argument + '\0')
                                        .collect(Collectors.joining())
                                        .getBytes(StandardCharsets.UTF_8))
                        .set("tgqual", new TriggerText(catalog, table, trigger).condition())
                        .set("tgoldtable", orNull(trigger.oldTable()))
                        .set("tgnewtable", orNull(trigger.newTable()));
            }
        }
    }

    private static int type(TriggerDef trigger) {
        int type =
                (trigger.forEachRow() ? 1 : 0)
                        | (trigger.before() ? 2 : 0)
                        | (trigger.time() == TriggerDef.Time.INSTEAD_OF ? 64 : 0);
        for (TriggerRule.Event event : trigger.rule().events()) {
            type |=
                    switch (event) {
                        case INSERT -> 4;
                        case DELETE -> 8;
                        case UPDATE -> 16;
                        case TRUNCATE -> 32;
                    };
        }
        return type;
    }

    /** There is a row for each event but TRUNCATE, which the standard does not know. */
    static void standard(Rows rows) {
        for (TableDef table : TriggerDef.relations(rows.catalog())) {
            Map<String, Integer> orders = new HashMap<>();
            for (TriggerDef trigger : TriggerDef.on(rows.catalog(), table)) {
                TriggerText text = new TriggerText(rows.catalog(), table, trigger);
                for (TriggerRule.Event event : TriggerRule.Event.values()) {
                    if (event != TriggerRule.Event.TRUNCATE
                            && trigger.rule().events().contains(event)) {
                        add(rows, table, trigger)
                                .set("event_manipulation", event.name())
                                .set(
                                        "action_order",
                                        orders.merge(
                                                event + trigger.timing() + trigger.level(),
                                                1,
                                                Integer::sum))
                                .set("action_condition", text.condition())
                                .set("action_statement", text.call())
                                .set("action_orientation", trigger.level())
                                .set("action_timing", trigger.timing())
                                .set("action_reference_old_table", orNull(trigger.oldTable()))
                                .set("action_reference_new_table", orNull(trigger.newTable()));
                    }
                }
            }
        }
    }

    static void columns(Rows rows) {
        for (TableDef table : TriggerDef.relations(rows.catalog())) {
            for (TriggerDef trigger : TriggerDef.on(rows.catalog(), table)) {
                table.columnNames(trigger.rule().updateOf())
                        .forEach(
                                column ->
                                        add(rows, table, trigger)
                                                .set("event_object_column", column));
            }
        }
    }

    private static Row add(Rows rows, TableDef table, TriggerDef trigger) {
        return rows.add()
                .name("trigger", table.qualifiedName().sibling(trigger.name()))
                .name("event_object", table);
    }

    private static @Nullable String orNull(String name) {
        return name.isEmpty() ? null : name;
    }
}
