package dev.holdfast.exec.expr.rule;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.eval.RowOrderEvaluator;
import dev.holdfast.exec.expr.function.DomainFunctions;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Makes the new rows of an INSERT or an UPDATE, laid out by column id, and checks the rules that
 * need no store.
 */
public final class RowAssembler {
    private final List<ColumnAssignment> assignments = new ArrayList<>();
    private final RowOrderEvaluator inRowOrder;

    /**
     * An UPDATE's expression fails for one row. An INSERT's is a default, whose error is the
     * statement's.
     */
    private final boolean failsByRow;

    private final ColumnGenerator generated;
    private final RowEnforcer[] rules;
    private final ColumnGenerator hidden;
    private final Vector spare;
    private final Batch rows;

    private RowAssembler(
            TableDef table,
            List<ColumnDef> columns,
            List<Expr> values,
            @Nullable BitSet updated,
            List<RowEnforcer> rules,
            Arena arena) {
        for (int i = 0; i < columns.size(); i++) {
            if (!columns.get(i).isGenerated()) {
                assignments.add(ColumnAssignment.of(table, columns.get(i), values.get(i), arena));
            }
        }
        Predicate<ColumnDef> stale = column -> updated == null || updated.get(column.id());
        this.inRowOrder =
                RowOrderEvaluator.among(
                        assignments.stream().map(each -> each.value().expr()).toList(), arena);
        this.failsByRow = updated != null;
        this.generated =
                new ColumnGenerator(
                        table, column -> !column.isHidden() && stale.test(column), arena);
        this.rules = rules.toArray(RowEnforcer[]::new);
        this.hidden =
                new ColumnGenerator(
                        table, column -> column.isHidden() && stale.test(column), arena);
        this.spare = arena.vector(SqlType.BOOLEAN);
        this.rows = new Batch(table.width());
    }

    /**
     * The input has one vector of {@code types} for each of {@code given}. The other columns take
     * their defaults.
     */
    public static RowAssembler forInsert(
            TableDef table,
            List<ColumnDef> given,
            List<SqlType> types,
            List<RowEnforcer> rules,
            Arena arena) {
        List<ColumnDef> columns = table.writableColumns();
        List<Expr> values = new ArrayList<>();
        for (ColumnDef column : columns) {
            int position = given.indexOf(column);
            values.add(
                    position >= 0
                            ? new Expr.Column(position, types.get(position))
                            : defaultOf(column));
        }
        return new RowAssembler(table, columns, values, null, rules, arena);
    }

    /**
     * The caller puts the other columns that it {@link #reads} into its {@link #rows}.
     *
     * @param updated the ids of {@code columns}, and of the generated columns that follow from them
     */
    public static RowAssembler forUpdate(
            TableDef table,
            List<ColumnDef> columns,
            List<Expr> values,
            BitSet updated,
            List<RowEnforcer> rules,
            Arena arena) {
        return new RowAssembler(table, columns, values, updated, rules, arena);
    }

    /** For a generated column it is a placeholder, which the pipeline ignores. */
    public static Expr defaultOf(ColumnDef column) {
        if (column.isGenerated()) {
            return new Expr.Constant(column.type().base(), null);
        }
        return Objects.requireNonNullElseGet(
                column.defaultValue(), () -> DomainFunctions.defaultOf(column.type()));
    }

    /** The batch that each call of {@link #assign} fills anew. */
    public Batch rows() {
        return rows;
    }

    /** The columns that the generated columns and the rules read. */
    public BitSet reads() {
        BitSet read = generated.inputs();
        read.or(hidden.inputs());
        for (RowEnforcer rule : rules) {
            rule.columns().forEach(read::set);
        }
        return read;
    }

    /** Computes the assigned columns, in their columns' types. */
    public void assign(Batch input, Violations found) {
        inRowOrder.run(input, found.context());
        for (int i = 0; i < assignments.size(); i++) {
            ColumnAssignment each = assignments.get(i);
            if (failsByRow && !inRowOrder.has(i)) {
                rows.put(each.column().id(), each.compute(input, found));
                continue;
            }
            Vector values =
                    inRowOrder.has(i)
                            ? inRowOrder.result(i)
                            : each.value().evaluate(input, each.spare(), found.context());
            rows.put(each.column().id(), each.coercer().coerce(values, input.size(), found));
        }
        rows.resize(input.size());
    }

    /** Adds the generated columns to the assigned ones, checks the rules, and returns the rows. */
    public Batch completeAndCheck(Violations found) {
        generated.fill(rows, found);
        for (RowEnforcer rule : rules) {
            found.enter(Violations.Stage.RULE, rule);
            rule.check(rows, spare, found);
        }
        // Hidden columns come last, because a CHECK may be what keeps an indexed expression from
        // failing.
        found.enter(Violations.Stage.INDEX_EXPRESSION, null);
        hidden.fill(rows, found);
        return rows;
    }
}
