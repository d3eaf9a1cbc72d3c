package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.catalog.text.TableText;
import dev.holdfast.catalog.text.TypeText;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;

/**
 * The rows of {@code information_schema} about constraints. The standard knows no exclusions and no
 * constraint triggers.
 */
final class StandardConstraints {
    private StandardConstraints() {}

    private static void forEach(Rows rows, BiConsumer<TableDef, ConstraintDef> action) {
        for (TableDef table : rows.catalog().declaredTables()) {
            for (ConstraintDef constraint : table.constraints()) {
                if (!(constraint.rule() instanceof TriggerRule)
                        && constraint.rule().code() != 'x') {
                    action.accept(table, constraint);
                }
            }
        }
    }

    static Row add(Rows rows, Definition owner, ConstraintDef constraint) {
        return rows.add().name("constraint", owner.qualifiedName().sibling(constraint.name()));
    }

    private static Row timed(Row row, ConstraintDef.Timing timing) {
        return row.set("is_deferrable", timing != ConstraintDef.Timing.NOT_DEFERRABLE)
                .set("initially_deferred", timing == ConstraintDef.Timing.INITIALLY_DEFERRED);
    }

    static void constraints(Rows rows) {
        forEach(
                rows,
                (table, constraint) -> {
                    Rule rule = constraint.rule();
                    timed(add(rows, table, constraint), constraint.timing())
                            .name("table", table)
                            .set(
                                    "constraint_type",
                                    rule instanceof Rule.Key key
                                            ? (key.primary() ? "PRIMARY KEY" : "UNIQUE")
                                            : rule instanceof Rule.ForeignKey
                                                    ? "FOREIGN KEY"
                                                    : "CHECK")
                            .set("enforced", constraint.enforced())
                            .set(
                                    "nulls_distinct",
                                    (rule instanceof Rule.Key key && !key.primary())
                                            ? Boolean.valueOf(
                                                    !table.index(key.indexOid()).nullsNotDistinct())
                                            : null);
                });
    }

    static void keyColumns(Rows rows) {
        forEach(
                rows,
                (table, constraint) -> {
                    Rule rule = constraint.rule();
                    for (int i = 0; isKey(rule) && i < rule.columns().size(); i++) {
                        Row row =
                                add(rows, table, constraint)
                                        .name("table", table)
                                        .set(
                                                "column_name",
                                                table.column(rule.columns().get(i)).name())
                                        .set("ordinal_position", i + 1);
                        if (rule instanceof Rule.ForeignKey key) {
                            row.set(
                                    "position_in_unique_constraint",
                                    rows.catalog()
                                                    .table(key.declaredParent().oid())
                                                    .index(key.declaredParent().indexOid())
                                                    .columns()
                                                    .indexOf(key.declaredParent().columns().get(i))
                                            + 1);
                        }
                    }
                });
    }

    static void references(Rows rows) {
        forEach(
                rows,
                (table, constraint) -> {
                    if (constraint.rule() instanceof Rule.ForeignKey key) {
                        TableDef parent = rows.catalog().table(key.declaredParent().oid());
                        ConstraintDef unique =
                                parent.constraintOf(parent.index(key.declaredParent().indexOid()));
                        Row row =
                                add(rows, table, constraint)
                                        .set("match_option", key.matchFull() ? "FULL" : "NONE")
                                        .set("update_rule", key.onUpdate().kind().words())
                                        .set("delete_rule", key.onDelete().kind().words());
                        if (unique != null) {
                            row.name(
                                    "unique_constraint",
                                    parent.qualifiedName().sibling(unique.name()));
                        }
                    }
                });
    }

    static void checks(Rows rows) {
        Catalog catalog = rows.catalog();
        forEach(
                rows,
                (table, constraint) ->
                        check(
                                rows,
                                table,
                                constraint,
                                TableText.exact(catalog, table).expressions(),
                                id -> table.column(id).name()));
        for (DomainDef domain : catalog.all(DomainDef.class)) {
            domain.constraints()
                    .forEach(
                            constraint ->
                                    check(
                                            rows,
                                            domain,
                                            constraint,
                                            TypeText.expressions(catalog, ExprText.Style.EXACT),
                                            id -> "VALUE"));
        }
    }

    private static void check(
            Rows rows,
            Definition owner,
            ConstraintDef constraint,
            ExprText text,
            IntFunction<String> columnNames) {
        if (constraint.rule() instanceof Rule.Check check) {
            add(rows, owner, constraint).set("check_clause", text.of(check.condition()));
        } else if (constraint.rule() instanceof Rule.NotNull notNull) {
            add(rows, owner, constraint)
                    .set("check_clause", columnNames.apply(notNull.column()) + " IS NOT NULL");
        }
    }

    static void usedColumns(Rows rows) {
        forEach(
                rows,
                (table, constraint) -> {
                    Rule rule = constraint.rule();
                    TableDef used = usedTable(rows, table, rule);
                    for (String column :
                            used.columnNames(
                                    rule instanceof Rule.ForeignKey key
                                            ? key.declaredParent().columns()
                                            : rule.columns())) {
                        add(rows, table, constraint).name("table", used).set("column_name", column);
                    }
                });
    }

    static void usedTables(Rows rows) {
        forEach(
                rows,
                (table, constraint) -> {
                    if (isKey(constraint.rule())) {
                        add(rows, table, constraint)
                                .name("table", usedTable(rows, table, constraint.rule()));
                    }
                });
    }

    static void ofDomains(Rows rows) {
        for (DomainDef domain : rows.catalog().all(DomainDef.class)) {
            domain.constraints()
                    .forEach(
                            constraint ->
                                    timed(add(rows, domain, constraint), constraint.timing())
                                            .name("domain", domain));
        }
    }

    static void assertions(Rows rows) {
        rows.catalog()
                .assertions()
                .forEach(
                        assertion ->
                                timed(
                                        rows.add().name("constraint", assertion),
                                        assertion.timing()));
    }

    private static boolean isKey(Rule rule) {
        return rule instanceof Rule.Key || rule instanceof Rule.ForeignKey;
    }

    /** A foreign key uses its parent. */
    private static TableDef usedTable(Rows rows, TableDef table, Rule rule) {
        return rule instanceof Rule.ForeignKey key
                ? rows.catalog().table(key.declaredParent().oid())
                : table;
    }
}
