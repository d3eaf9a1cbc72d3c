package dev.holdfast.exec.dml;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.expr.eval.Evaluator;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Scan;
import dev.holdfast.exec.write.Assignments;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.RowAction;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * MERGE.
 *
 * @param joined starts with the columns of a {@link Scan} of the table, which are NULL beside an
 *     unmatched source row
 * @param targets all the table's rows, with the same columns, if some clause is for those that no
 *     source row matches
 */
public record Merge(
        TableDef table,
        Plan joined,
        @Nullable Plan targets,
        List<Clause> clauses,
        @Nullable Returning returning)
        implements Command {
    /** Which of the two sides a row has. */
    public enum Match {
        BOTH,
        SOURCE_ONLY,
        TARGET_ONLY
    }

    /** One WHEN. No {@code action} is DO NOTHING, and {@code values} are for INSERT and UPDATE. */
    public record Clause(
            Match match, Expr condition, @Nullable RowAction action, Assignments values) {}

    @Override
    public Result run(WriteContext context) {
        context.tables().requireWritable("MERGE");
        context.tables().lockRows(table);
        Returning.Collector returned = returning == null ? null : returning.collector(context);
        RowMerger merger = new RowMerger(this, returned, context);
        RoaringBitmap matched = new RoaringBitmap();
        int rowId = Scan.rowId(table).position();
        Consumer<Batch> joinedRows = choosing(choice(false), merger, context);
        Operator rows = merger.paced(joined.open(context, reads()));
        for (Batch batch = rows.next(); batch != null; batch = rows.next()) {
            for (int i = 0; targets != null && i < batch.size(); i++) {
                if (!batch.column(rowId).isNull(i)) {
                    matched.add(batch.column(rowId).getInt(i));
                }
            }
            joinedRows.accept(batch);
        }
        if (targets != null) {
            mergeUnmatched(merger.paced(targets.open(context, reads())), matched, merger, context);
        }
        return new Result("MERGE", merger.count(), returned == null ? null : returned.cursor());
    }

    private void mergeUnmatched(
            Operator rows, RoaringBitmap matched, RowMerger merger, WriteContext context) {
        Consumer<Batch> targetRows = choosing(choice(true), merger, context);
        Batch unmatched = new Batch(joined.types().size());
        for (Batch batch = rows.next(); batch != null; batch = rows.next()) {
            Vector ids = batch.column(Scan.rowId(table).position());
            int[] positions =
                    IntStream.range(0, batch.size())
                            .filter(i -> !matched.contains(ids.getInt(i)))
                            .toArray();
            if (positions.length > 0) {
                unmatched.gather(batch, positions, positions.length, context.arena());
                targetRows.accept(unmatched);
            }
        }
    }

    /** Hands batches to the merger, with the clause of each row. */
    private static Consumer<Batch> choosing(Expr choice, RowMerger merger, WriteContext context) {
        Evaluator evaluator = Evaluator.of(choice);
        Vector spare = context.arena().vector(SqlType.INTEGER);
        return batch -> {
            Violations found = new Violations(context, -1);
            merger.merge(batch, evaluator.evaluate(batch, spare, context, found::add), found);
        };
    }

    /**
     * The number of the first clause that a row meets, or -1 if there is none or it does nothing.
     */
    private Expr choice(boolean targetOnly) {
        Expr noTarget = new Expr.IsNull(Scan.rowId(table));
        List<Expr> parts = new ArrayList<>();
        for (int i = 0; i < clauses.size(); i++) {
            Clause clause = clauses.get(i);
            if ((clause.match == Match.TARGET_ONLY) == targetOnly) {
                parts.add(
                        new Expr.Logic(
                                true,
                                List.of(
                                        clause.match == Match.SOURCE_ONLY
                                                ? noTarget
                                                : new Expr.Not(noTarget),
                                        clause.condition)));
                parts.add(new Expr.Constant(SqlType.INTEGER, clause.action == null ? -1 : i));
            }
        }
        parts.add(new Expr.Constant(SqlType.INTEGER, -1));
        return parts.size() == 1 ? parts.get(0) : new Expr.Case(parts, SqlType.INTEGER);
    }

    private BitSet reads() {
        BitSet read = returning == null ? new BitSet() : returning.sourceReads();
        read.set(Scan.rowId(table).position());
        for (Clause clause : clauses) {
            read.or(clause.condition.columns());
            read.or(clause.values.reads());
        }
        return read;
    }
}
