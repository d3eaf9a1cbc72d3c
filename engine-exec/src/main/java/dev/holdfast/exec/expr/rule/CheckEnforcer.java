package dev.holdfast.exec.expr.rule;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.catalog.text.Literals;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.compile.CheckPrefilter;
import dev.holdfast.exec.expr.eval.Evaluator;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** CHECK: runs the compiled condition and looks for FALSE. NULL passes. */
public final class CheckEnforcer implements RowEnforcer {
    private record Wording(WeakReference<Catalog> catalog, String text) {}

    /** The prefilter of one inlined form of the condition. */
    private record Filter(Evaluator condition, @Nullable CheckPrefilter prefilter) {}

    private final TableDef table;
    private final String name;
    private final List<Integer> columns;
    private final Evaluator condition;

    /** These are written racily: at worst, a little work is repeated. */
    private int rowsUntilPrefilter = Evaluator.ROWS_WORTH_COMPILING;

    private @Nullable Wording wording;
    private @Nullable Filter filter;

    public CheckEnforcer(TableDef table, String name, Rule.Check rule) {
        this.table = table;
        this.name = name;
        this.columns = rule.columns();
        this.condition = Evaluator.of(rule.condition());
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public List<Integer> columns() {
        return columns;
    }

    @Override
    public void check(Batch rows, Vector spare, Violations found) {
        Evaluator inlined = condition.inlined(found.context());
        if (rowsUntilPrefilter >= rows.size()) {
            rowsUntilPrefilter -= rows.size();
        } else if (passesAll(inlined, rows)) {
            return;
        }
        Vector truth =
                inlined.evaluate(
                        rows,
                        spare,
                        found.context(),
                        (index, error) ->
                                found.add(
                                        index,
                                        error.withOffence(
                                                found.row(rows, index)
                                                        .offence(table, name, columns))));
        RoaringBitmap failed = null;
        for (int first = 0; first < rows.size(); first += Long.SIZE) {
            long isFalse =
                    Bits.word(truth.validityAddress(), first >>> 6)
                            & ~Bits.word(truth.valuesAddress(), first >>> 6)
                            & Bits.lowMask(rows.size() - first);
            if (isFalse != 0) {
                failed = failed == null ? new RoaringBitmap() : failed;
                Bits.collect(isFalse, first, failed);
            }
        }
        if (failed != null) {
            found.add(failed, this, rows);
        }
    }

    @Override
    public SqlException explain(OffendingRow row) {
        return SqlState.CHECK_VIOLATION
                .error(
                        "new row for relation \""
                                + table.name()
                                + "\" violates check constraint \""
                                + name
                                + "\"")
                .withDetail(culprits(row) + " the rule " + ruleText(row.catalog()) + ".")
                .withOffence(row.offence(table, name, columns));
    }

    @Override
    public String existingRowsMessage() {
        return "check constraint \""
                + name
                + "\" of relation \""
                + table.name()
                + "\" is violated by some row";
    }

    private boolean passesAll(Evaluator inlined, Batch rows) {
        Filter known = filter;
        if (known == null || known.condition != inlined) {
            known = new Filter(inlined, CheckPrefilter.of(inlined.expr()));
            filter = known;
        }
        return known.prefilter != null && known.prefilter.passesAll(rows);
    }

    /** A load may need it for a million rows. */
    private String ruleText(Catalog catalog) {
        Wording known = wording;
        if (known == null || known.catalog.get() != catalog) {
            known =
                    new Wording(
                            new WeakReference<>(catalog),
                            ExprText.over(table, catalog, ExprText.Style.PLAIN)
                                    .of(condition.expr()));
            wording = known;
        }
        return known.text;
    }

    /** Such as {@code The value -5 for "age" breaks}. */
    private String culprits(OffendingRow row) {
        if (columns.isEmpty()) {
            return "No row can meet";
        }
        StringJoiner values = new StringJoiner(" and ");
        for (int id : columns) {
            ColumnDef column = table.column(id);
            String text = row.text(id);
            boolean bare =
                    text == null
                            || column.type().kind().isNumber()
                            || column.type().kind() == TypeKind.BOOLEAN;
            values.add(
                    (bare ? OffendingRow.shorten(text) : Literals.quote(OffendingRow.shorten(text)))
                            + " for \""
                            + column.name()
                            + "\"");
        }
        return columns.size() == 1
                ? "The value " + values + " breaks"
                : "The values " + values + " break";
    }
}
