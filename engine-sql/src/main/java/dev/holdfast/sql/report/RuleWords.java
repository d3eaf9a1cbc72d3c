package dev.holdfast.sql.report;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.load.delivery.TableNames;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Lists the rules of tables, each with a sentence for a reader who knows no SQL. */
final class RuleWords {
    private final Catalog catalog;
    private final TableDef table;
    private final Map<RuleId, String> words;

    private RuleWords(Catalog catalog, TableDef table, Map<RuleId, String> words) {
        this.catalog = catalog;
        this.table = table;
        this.words = words;
    }

    /** The rules of some tables, and then all assertions. */
    static Map<RuleId, String> of(Catalog catalog, List<TableDef> tables) {
        Map<RuleId, String> words = new LinkedHashMap<>();
        tables.forEach(table -> new RuleWords(catalog, table, words).addAll());
        for (AssertionDef assertion : catalog.assertions()) {
            String read =
                    list(
                            assertion.tables().stream()
                                    .map(oid -> TableNames.label(catalog.table(oid)))
                                    .toList(),
                            "and");
            words.put(
                    RuleId.of(assertion),
                    "Taken together, the rows "
                            + (read.isEmpty() ? "" : "of " + read + " ")
                            + "must keep the rule \u201c"
                            + assertion.name().replace('_', ' ')
                            + "\u201d.");
        }
        return words;
    }

    /** For a rule of which only the name is known. */
    static String unknown(RuleId id) {
        return "Each row must keep the rule " + id.name() + ".";
    }

    /** Such as "a, b and c". */
    static String list(List<String> items, String conjunction) {
        int last = items.size() - 1;
        return last < 1
                ? String.join("", items)
                : String.join(", ", items.subList(0, last))
                        + " "
                        + conjunction
                        + " "
                        + items.get(last);
    }

    private void addAll() {
        String label = TableNames.label(table);
        words.put(
                new RuleId(label, null, null),
                "Each row must be readable, with one field for each column of its file.");
        for (ColumnDef column : table.columns()) {
            words.put(
                    new RuleId(label, null, column.name()),
                    column.name() + " must be " + type(column.type()) + ".");
            addDomainRules(column.type(), column.name());
        }
        for (ConstraintDef constraint : table.constraints()) {
            if (constraint.enforced() && !(constraint.rule() instanceof Rule.Key)) {
                add(constraint.name(), sentence(constraint));
            }
        }
        table.indexes().stream()
                .filter(IndexDef::isRule)
                .forEach(index -> add(index.name(), key(index)));
    }

    /** A domain's rule has one name in all the columns that have the domain. */
    private void add(String constraint, String sentence) {
        words.merge(
                new RuleId(TableNames.label(table), constraint, null),
                sentence,
                (first, next) -> first + " " + next);
    }

    private void addDomainRules(SqlType type, String subject) {
        for (DomainDef.Check check : DomainDef.checksOf(type, catalog)) {
            add(
                    check.constraint().name(),
                    check.constraint().rule() instanceof Rule.NotNull
                            ? subject + " must not be empty."
                            : new ConditionWords(catalog, id -> subject).demand(check.condition())
                                    + ".");
        }
        if (type.isArray()) {
            addDomainRules(type.element(), "each element of " + subject);
        }
        for (int i = 0; i < type.fields().size(); i++) {
            addDomainRules(type.fieldType(i), subject + "." + type.fields().get(i).name());
        }
    }

    private String sentence(ConstraintDef constraint) {
        if (constraint.rule() instanceof Rule.NotNull rule) {
            return table.column(rule.column()).name() + " must not be empty.";
        } else if (constraint.rule() instanceof Rule.Check rule) {
            return conditions().demand(rule.condition()) + ".";
        } else if (constraint.rule() instanceof Rule.ForeignKey key) {
            TableDef parent = catalog.table(key.declaredParent().oid());
            return list(table.columnNames(key.columns()), "and")
                    + (key.period() ? " must be covered by the " : " must match the ")
                    + list(parent.columnNames(key.declaredParent().columns()), "and")
                    + (key.period() ? " of rows in " : " of a row in ")
                    + TableNames.label(parent)
                    + ".";
        }
        return "Each row must be accepted by the trigger " + constraint.name() + ".";
    }

    private String key(IndexDef index) {
        ConditionWords conditions = conditions();
        List<String> terms =
                index.shape().terms().stream().map(term -> conditions.value(term.value())).toList();
        Expr predicate = index.shape().predicate();
        return "No two rows "
                + (predicate == null ? "" : "in which " + conditions.fact(predicate) + " ")
                + (index.key().isEquality() ? "may have the same " : "may clash or overlap in ")
                + list(terms, "and")
                + ".";
    }

    private ConditionWords conditions() {
        return new ConditionWords(catalog, id -> table.column(id).name());
    }

    private static String type(SqlType type) {
        return switch (type.kind()) {
            case BOOLEAN -> "true or false";
            case SMALLINT -> "a whole number from -32,768 to 32,767";
            case INTEGER -> "a whole number from -2,147,483,648 to 2,147,483,647";
            case BIGINT -> "a whole number";
            case REAL, DOUBLE -> "a number";
            case NUMERIC ->
                    type.isBounded() && type.precision() >= type.scale()
                            ? "a number with at most "
                                    + LoadReport.count(type.precision() - type.scale(), "digit")
                                    + " before the decimal point"
                            : "a number";
            case TEXT, VARCHAR, CHAR ->
                    type.isBounded()
                            ? "text of at most " + LoadReport.count(type.precision(), "character")
                            : "readable text";
            case DATE -> "a date that exists";
            case TIME -> "a time of day";
            case TIMESTAMP, TIMESTAMPTZ -> "a date and a time";
            case JSON, JSONB -> "valid JSON";
            default -> "a valid " + type.base();
        };
    }
}
