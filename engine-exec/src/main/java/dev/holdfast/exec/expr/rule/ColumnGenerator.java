package dev.holdfast.exec.expr.rule;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Generation;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;

/** Computes some of a table's generated columns, in rows that are laid out by column id. */
public final class ColumnGenerator {

    private final TableDef table;
    private final List<ColumnAssignment> assignments = new ArrayList<>();

    public ColumnGenerator(TableDef table, Predicate<ColumnDef> chosen, Arena arena) {
        this.table = table;
        for (ColumnDef column : Generation.inOrder(table)) {
            if (chosen.test(column)) {
                assignments.add(
                        ColumnAssignment.of(
                                table, column, Generation.valueOf(table, column), arena));
            }
        }
    }

    /** The columns that it reads. */
    public BitSet inputs() {
        BitSet read = new BitSet();
        assignments.forEach(each -> read.or(each.value().expr().columns()));
        return read;
    }

    /**
     * Puts the columns into {@code rows}. A value that cannot be computed is added to {@code found}
     * and becomes NULL.
     */
    public void fill(Batch rows, Violations found) {
        for (ColumnAssignment each : assignments) {
            Vector values =
                    each.value()
                            .evaluate(
                                    rows,
                                    each.spare(),
                                    found.context(),
                                    (index, error) ->
                                            found.add(
                                                    index,
                                                    blame(
                                                            error,
                                                            each.column(),
                                                            found.row(rows, index))));
            rows.put(each.column().id(), each.coercer().coerce(values, rows.size(), found));
        }
    }

    private SqlException blame(SqlException error, ColumnDef column, OffendingRow row) {
        List<Integer> read =
                Objects.requireNonNull(column.generation()).columns().stream().boxed().toList();
        String where =
                (column.isHidden()
                                ? "The expression " + column.name()
                                : "Column \"" + column.name() + "\"")
                        + " cannot be computed"
                        + (read.isEmpty() ? "." : " from " + row.describe(table, read) + ".");
        return error.withDetail(error.detail() == null ? where : error.detail() + " " + where)
                .withOffence(
                        column.isHidden()
                                ? row.offence(table, null, read)
                                : new Offence(
                                        table.name(),
                                        null,
                                        List.of(column.name()),
                                        Collections.singletonList(null),
                                        row.position()));
    }
}
