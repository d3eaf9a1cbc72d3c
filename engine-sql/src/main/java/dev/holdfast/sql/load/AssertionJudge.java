package dev.holdfast.sql.load;

import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.exec.assertion.AssertionViolations;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.exec.load.files.TableInput;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.sql.report.Finding;
import dev.holdfast.sql.report.RuleId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Lists what breaks the assertions once a load has stored its good rows. */
public final class AssertionJudge {
    private final Map<Integer, IntUnaryOperator> lines = new HashMap<>();
    private final BiFunction<TableDef, Long, TableInput.Place> places;
    private final Consumer<Finding> findings;

    AssertionJudge(
            BiFunction<TableDef, Long, TableInput.Place> places, Consumer<Finding> findings) {
        this.places = places;
        this.findings = findings;
    }

    /** {@code linesOfRows} is as in {@link LoadListener#stored}. */
    void stored(TableDef table, IntUnaryOperator linesOfRows) {
        lines.put(table.oid(), linesOfRows);
    }

    /**
     * For a database whose assertions held at {@code start}. Only the keys touched since are
     * checked, deferred or not, unless one of them is at fault.
     */
    void judgeChanges(WriteContext context, Transaction.Savepoint start) {
        try {
            context.assertions()
                    .endStatement(context, start, context.catalog(), assertion -> false);
        } catch (SqlException e) {
            if (e.state() == SqlState.CHECK_VIOLATION) {
                judgeAll(context);
            }
            throw e;
        }
    }

    void judgeAll(WriteContext context) {
        Catalog catalog = context.catalog();
        for (AssertionDef assertion : catalog.assertions()) {
            AssertionViolations violations =
                    new AssertionViolations(context.assertions().planOf(assertion, catalog));
            try (QueryContext latest = new QueryContext(context.tables().latest(), List.of())) {
                violations.forEach(
                        latest,
                        Long.MAX_VALUE,
                        row -> findings.accept(finding(assertion, violations, row, catalog)));
            }
        }
    }

    private Finding finding(
            AssertionDef assertion,
            AssertionViolations violations,
            AssertionViolations.Row row,
            Catalog catalog) {
        TableDef table = row.table();
        IntUnaryOperator linesOfRows = table == null ? null : lines.get(table.oid());
        long line = linesOfRows == null ? 0 : linesOfRows.applyAsInt(row.rowId());
        TableInput.Place place = table == null || line == 0 ? null : places.apply(table, line);
        return finding(assertion, violations, row, place, catalog);
    }

    /** {@code place} is that of the row's stored row, if that came from a file. */
    public static Finding finding(
            AssertionDef assertion,
            AssertionViolations violations,
            AssertionViolations.Row row,
            TableInput.@Nullable Place place,
            Catalog catalog) {
        TableDef table = row.table();
        if (table == null && !assertion.tables().isEmpty()) {
            table = catalog.table(assertion.tables().get(0));
        }
        SqlException error =
                SqlState.CHECK_VIOLATION
                        .error(violations.message())
                        .withDetail(
                                assertion.notExists()
                                        ? violations.describe(row)
                                        : "The condition " + assertion.condition() + " is false.")
                        .withOffence(
                                new Offence(
                                        table == null ? "" : table.name(),
                                        assertion.name(),
                                        violations.keyColumns(),
                                        row.key(),
                                        -1));
        return new Finding(
                RuleId.of(assertion),
                table == null ? "" : TableNames.label(table),
                place,
                error,
                null);
    }
}
