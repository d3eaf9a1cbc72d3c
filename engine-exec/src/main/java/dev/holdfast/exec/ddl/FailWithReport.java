package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.Offenders;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Refuses a change at its first broken rule, with a report of the offending rows. */
public final class FailWithReport implements Consumer<ViolatingRows> {
    private final DdlContext context;
    private final Catalog before;

    /** To be made before the change begins. */
    public FailWithReport(DdlContext context) {
        this.context = context;
        this.before = context.catalog();
    }

    @Override
    public void accept(ViolatingRows violating) {
        TableDef table = violating.table();
        List<Integer> identity = violating.identity(before);
        boolean duplicates = violating.error().state() == SqlState.UNIQUE_VIOLATION;
        List<Offenders.Row> rows = new ArrayList<>();
        Listing listing = new Listing(duplicates);
        violating.forEach(
                Offenders.MAX_ROWS,
                context,
                (row, original) -> {
                    rows.add(
                            new Offenders.Row(
                                    original.texts(identity),
                                    row.texts(table.shown(violating.columns()))));
                    listing.add(
                            original.describe(violating.originalTable(), identity),
                            row.describe(table, violating.columns()));
                });
        Offenders offenders =
                new Offenders(
                        violating.originalTable().columnNames(identity),
                        table.columnNames(table.shown(violating.columns())),
                        violating.rows().length,
                        List.copyOf(rows));
        SqlException error = violating.error();
        if (error.offence() == null) {
            error.withOffence(
                    new Offence(
                            table.name(),
                            violating.rule(),
                            offenders.ruleColumns(),
                            rows.get(0).values(),
                            -1));
        }
        throw error.withDetail(
                        (error.detail() == null ? "" : error.detail() + " ")
                                + offenders.summary()
                                + listing.text
                                + (offenders.remainder() == null
                                        ? ""
                                        : "\n" + offenders.remainder()))
                .withHint(error.hint() != null ? error.hint() : hint(violating))
                .withOffenders(offenders);
    }

    private String hint(ViolatingRows violating) {
        TableDef table = violating.table();
        ColumnDef added =
                violating.columns().size() == 1
                                && before.find(table.oid()) instanceof TableDef old
                                && violating.columns().get(0) >= old.width()
                        ? table.column(violating.columns().get(0))
                        : null;
        if (added == null || added.isGenerated()) {
            return "Nothing was changed. Correct or delete these rows, then try again.";
        }
        String column = "the new column \"" + added.name() + "\"";
        return switch (violating.error().state()) {
            case NOT_NULL_VIOLATION ->
                    "The rows that are already in the table have no value for "
                            + column
                            + ". Give it a DEFAULT.";
            case UNIQUE_VIOLATION ->
                    "The DEFAULT gives "
                            + column
                            + " the same value in several rows, so they collide. Add it without a default, fill it in, and then make it UNIQUE.";
            default ->
                    "The rows that are already in the table take the DEFAULT of "
                            + column
                            + ". Choose one that obeys the rule.";
        };
    }

    /** One line for each row, or for each value that duplicates share. */
    private static final class Listing {
        private static final String NO_COLUMNS = "()=()";

        private final StringBuilder text = new StringBuilder();
        private final boolean grouped;
        private String lastValue = "";

        Listing(boolean grouped) {
            this.grouped = grouped;
        }

        void add(String row, String value) {
            if (!grouped) {
                text.append('\n')
                        .append(row)
                        .append(
                                row.equals(value) || value.equals(NO_COLUMNS)
                                        ? ""
                                        : " has " + value);
            } else if (value.equals(lastValue)) {
                text.append(", ").append(row);
            } else {
                text.append('\n').append(value).append(" is in ").append(row);
            }
            lastValue = value;
        }
    }
}
