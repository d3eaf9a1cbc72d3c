package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.RowLock;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.WriteConflict;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.eval.Interpreter;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * FOR UPDATE and FOR SHARE: passes on the rows of a plan once it has locked them. It stops after
 * {@code offset} and {@code limit} rows, either of which may be NULL, so that it locks no more than
 * the query takes.
 */
public record LockRows(Plan input, List<Target> targets, Expr offset, Expr limit)
        implements UnaryPlan {
    /** What to do about a row that another transaction has. */
    public enum Wait {
        WAIT,
        NOWAIT,
        SKIP_LOCKED
    }

    /** A table whose row ids are in a column of the input. */
    public record Target(TableDef table, int rowIdColumn, RowLock lock, Wait policy) {}

    @Override
    public List<Expr> expressions() {
        return List.of(offset, limit);
    }

    @Override
    public boolean isVolatile() {
        return true;
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        List<String> tables = targets.stream().map(each -> Names.quote(each.table.name())).toList();
        return explainer.node("Lock Rows", inputs()).detail("Tables", tables);
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        return openFirst(context, needed, Long.MAX_VALUE);
    }

    @Override
    public Operator openFirst(QueryContext context, BitSet needed, long rows) {
        BitSet read = (BitSet) needed.clone();
        for (Target target : targets) {
            context.tables().requireWritable("SELECT " + target.lock.clause());
            context.tables().lockRows(target.table);
            read.set(target.rowIdColumn);
        }
        long skipped = Interpreter.valueOf(offset, context) instanceof Long given ? given : 0;
        long wanted =
                Interpreter.valueOf(limit, context) instanceof Long given && given + skipped >= 0
                        ? Math.min(rows, given + skipped)
                        : rows;
        boolean skips = targets.stream().anyMatch(target -> target.policy == Wait.SKIP_LOCKED);
        return new LockOperator(
                this,
                input.openFirst(
                        context,
                        read,
                        !skips
                                ? wanted
                                : wanted < Long.MAX_VALUE && !sorts(input)
                                        ? Long.MAX_VALUE - 1
                                        : Long.MAX_VALUE),
                wanted,
                context);
    }

    /**
     * Unless it does, the input may be told that its reader stops early, after a number of rows
     * that is not known.
     */
    private static boolean sorts(Plan plan) {
        return plan instanceof Sort || plan.inputs().stream().anyMatch(LockRows::sorts);
    }

    private static final class LockOperator implements Operator {
        private final List<Target> targets;
        private final Operator source;
        private final QueryContext context;
        private final Batch kept;
        private long wanted;

        LockOperator(LockRows plan, Operator source, long wanted, QueryContext context) {
            this.targets = plan.targets;
            this.source = source;
            this.wanted = wanted;
            this.context = context;
            this.kept = new Batch(plan.types().size());
        }

        @Override
        public @Nullable Batch next() {
            boolean skips = targets.stream().anyMatch(target -> target.policy == Wait.SKIP_LOCKED);
            for (Batch batch = wanted > 0 ? source.next() : null;
                    batch != null;
                    batch = source.next()) {
                int[] positions = new int[batch.size()];
                int count = 0;
                for (int from = 0, end; from < batch.size() && wanted > 0; from = end) {
                    end = from + (skips ? 1 : (int) Math.min(wanted, batch.size() - from));
                    if (lock(batch, from, end)) {
                        for (int i = from; i < end; i++) {
                            positions[count++] = i;
                        }
                        wanted -= end - from;
                    }
                }
                if (count > 0) {
                    return count == batch.size()
                            ? batch
                            : kept.gather(batch, positions, count, context.arena());
                }
            }
            return null;
        }

        /** Returns false if the rows are to be skipped. */
        private boolean lock(Batch batch, int from, int end) {
            for (Target target : targets) {
                Vector ids = batch.column(target.rowIdColumn);
                int[] rows =
                        IntStream.range(from, end)
                                .filter(i -> !ids.isNull(i))
                                .map(ids::getInt)
                                .toArray();
                if (!lock(target, rows)) {
                    return false;
                }
            }
            return true;
        }

        private boolean lock(Target target, int[] rows) {
            Table stored = context.tables().storedForWriting(target.table);
            Runnable lock =
                    () ->
                            stored.writer()
                                    .lock(
                                            context.tables().snapshot(),
                                            rows,
                                            rows.length,
                                            target.lock);
            if (target.policy == Wait.WAIT) {
                context.tables().conflicts().write(stored, rows, rows.length, target.lock, lock);
                return true;
            }
            try {
                lock.run();
            } catch (WriteConflict conflict) {
                if (conflict.isCommitted()) {
                    context.tables().conflicts().markStale();
                    context.tables().conflicts().requireFresh();
                } else if (target.policy == Wait.NOWAIT) {
                    throw SqlState.LOCK_NOT_AVAILABLE.error(
                            "could not obtain lock on row in relation \""
                                    + target.table.name()
                                    + "\"");
                }
                return false;
            }
            return true;
        }
    }
}
