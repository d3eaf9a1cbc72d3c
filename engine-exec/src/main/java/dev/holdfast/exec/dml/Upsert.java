package dev.holdfast.exec.dml;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.RowByRow;
import dev.holdfast.exec.query.SingleRows;
import dev.holdfast.exec.write.Assignments;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.RowInserter;
import dev.holdfast.exec.write.WriteContext;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * INSERT with ON CONFLICT.
 *
 * @param arbiters the OIDs of the unique indexes whose conflicts it handles
 * @param set null for DO NOTHING. It and {@code condition} read the existing row by column id, and
 *     after it the proposed one.
 */
public record Upsert(
        TableDef table,
        List<ColumnDef> given,
        Plan source,
        List<Integer> arbiters,
        @Nullable Assignments set,
        Expr condition,
        @Nullable Returning returning)
        implements Command {
    /** A column of the row that was proposed for insertion. */
    public static Expr.Column excluded(TableDef table, ColumnDef column) {
        return new Expr.Column(table.width() + column.id(), column.type());
    }

    @Override
    public Result run(WriteContext context) {
        context.tables().requireWritable("INSERT");
        RowInserter inserter = new RowInserter(context, table, given, source.types());
        Returning.Collector returned = returning == null ? null : returning.collector(context);
        RowUpserter upserter = new RowUpserter(this, inserter, returned, context);
        Operator proposed = RowByRow.ifNeeded(source, context).openAll(context);
        Operator input =
                inserter.needsSingleRows()
                                || upserter.needsSingleRows()
                                || RowByRow.isNeededFor(
                                        context.rules(table).withRoutines(), context)
                        ? new SingleRows(proposed, context.arena())
                        : proposed;
        long position = 0;
        for (Batch batch = input.next(); batch != null; batch = input.next()) {
            Violations found = new Violations(context, position);
            Batch rows = inserter.pipeline().prepare(batch, found);
            // A row that meets a conflict enters no index, so these are left to the upserter.
            found.forget(context.rules(table).indexExpressions());
            upserter.upsert(inserter.withoutSkipped(rows.resize(found.firstIndex(rows.size()))));
            try {
                found.throwFirst();
            } catch (SqlException e) {
                throw context.endOfStatement().firstOf(e);
            }
            position += batch.size();
        }
        return new Result("INSERT", upserter.count(), returned == null ? null : returned.cursor());
    }
}
