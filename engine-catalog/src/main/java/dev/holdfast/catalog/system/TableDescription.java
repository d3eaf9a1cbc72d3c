package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.catalog.text.TableText;
import dev.holdfast.catalog.text.TriggerText;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The rows of {@code describe}: columns, then table constraints, indexes and referrers. */
public final class TableDescription {
    public static final List<ColumnDef> COLUMNS = SystemColumns.of("Name Type Constraints");

    /** Takes rows. */
    public interface Sink {
        void add(String... cells);
    }

    private final TableDef table;
    private final TableText text;

    private TableDescription(Catalog catalog, TableDef table) {
        this.table = table;
        this.text =
                new TableText(
                        catalog,
                        table,
                        new ExprText(
                                catalog,
                                id -> '"' + table.column(id).name().replace("\"", "\"\"") + '"',
                                ExprText.Style.PLAIN));
    }

    public static void write(Catalog catalog, Definition relation, Sink rows) {
        if (!(relation instanceof TableDef stored)) {
            SystemColumns.of(relation)
                    .forEach(column -> rows.add(column.name(), column.type().toString(), ""));
            return;
        }
        TableDef table = stored.declared();
        TableDescription description = new TableDescription(catalog, table);
        for (ColumnDef column : table.columns()) {
            rows.add(column.name(), column.type().toString(), description.rulesOf(column));
        }
        for (ConstraintDef constraint : table.constraints()) {
            if (!description.fitsColumn(constraint)) {
                String rule = description.text.inFull(constraint);
                rows.add(constraint.name(), "table constraint", rule);
            }
        }
        for (IndexDef index : table.indexes()) {
            String body = TableText.exact(catalog, table).indexBody(index);
            rows.add(index.name(), index.unique() ? "unique index" : "index", body);
        }
        for (TriggerDef trigger : TriggerDef.on(catalog, table)) {
            if (trigger.constraintOid() == 0) {
                rows.add(
                        trigger.name(),
                        "trigger",
                        new TriggerText(catalog, table, trigger).summary());
            }
        }
        for (AssertionDef assertion : catalog.assertions()) {
            if (assertion.tables().contains(table.oid())) {
                rows.add(
                        assertion.name(),
                        "assertion",
                        "CHECK (" + assertion.condition() + ")" + assertion.timingText());
            }
        }
        for (Catalog.Reference reference : catalog.declaredReferencesTo(table.oid())) {
            rows.add(
                    reference.constraint().name(),
                    "referenced by",
                    reference.child().qualifiedName().toSql()
                            + " "
                            + TableText.exact(catalog, reference.child())
                                    .constraint(reference.constraint()));
        }
    }

    /** Whether it is shown beside its one column. */
    private boolean fitsColumn(ConstraintDef constraint) {
        Rule rule = constraint.rule();
        return rule.columns().size() == 1
                && (rule instanceof Rule.NotNull
                        || rule instanceof Rule.Check
                        || (rule instanceof Rule.Key key && key.kind() != Rule.KeyKind.EXCLUSION));
    }

    private String rulesOf(ColumnDef column) {
        List<String> words = new ArrayList<>();
        Rule.Key primary = table.primaryKey();
        if (primary != null && primary.columns().contains(column.id())) {
            words.add(
                    "PK"
                            + (primary.columns().size() == 1
                                    ? TableText.attributes(own(column, 'p').get(0))
                                    : ""));
        } else {
            own(column, 'n')
                    .forEach(
                            constraint -> words.add("NOT NULL" + TableText.attributes(constraint)));
        }
        for (ConstraintDef unique : own(column, 'u')) {
            words.add(
                    "UNIQUE"
                            + TableText.nulls(table.index(((Rule.Key) unique.rule()).indexOid()))
                            + TableText.attributes(unique));
        }
        Optional.ofNullable(text.valueClause(column)).ifPresent(words::add);
        own(column, 'c').forEach(check -> words.add(text.constraint(check)));
        return String.join(", ", words);
    }

    private List<ConstraintDef> own(ColumnDef column, char code) {
        return table.constraints().stream()
                .filter(
                        constraint ->
                                constraint.rule().code() == code
                                        && constraint.rule().columns().equals(List.of(column.id())))
                .toList();
    }
}
