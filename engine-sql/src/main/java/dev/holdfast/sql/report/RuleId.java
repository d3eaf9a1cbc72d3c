package dev.holdfast.sql.report;

import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.exec.load.reject.BrokenRule;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Names a rule in a report.
 *
 * @param table null for an assertion
 * @param constraint null for the type of a column and for the form of the row
 * @param column the column whose type it is, if it is one
 */
public record RuleId(@Nullable String table, @Nullable String constraint, @Nullable String column) {
    public static RuleId of(String table, BrokenRule rule) {
        return new RuleId(table, rule.constraint(), rule.column());
    }

    public static RuleId of(AssertionDef assertion) {
        String schema = assertion.qualifiedName().schema();
        return new RuleId(
                null,
                (schema.equals(QualifiedName.PUBLIC) ? "" : schema + ".") + assertion.name(),
                null);
    }

    public String name() {
        return constraint != null
                ? constraint
                : column != null ? "type of " + column : "form of the row";
    }

    public String qualifiedName() {
        return table == null ? name() : table + "." + name();
    }

    // Written out for a quick start: see docs/architecture.md.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof RuleId that
                && Objects.equals(table, that.table)
                && Objects.equals(constraint, that.constraint)
                && Objects.equals(column, that.column);
    }

    @Override
    public int hashCode() {
        return Objects.hash(table, constraint, column);
    }
}
