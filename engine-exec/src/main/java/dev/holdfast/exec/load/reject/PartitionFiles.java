package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.eval.Interpreter;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.expr.rule.PartitionEnforcer;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.write.WriteContext;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Holds the rows of a file that is named after a partition to that partition's bound. */
public final class PartitionFiles {
    private final TableDef table;
    private final LongFunction<@Nullable TableDef> partitions;
    private final WriteContext context;
    private final Map<Integer, Expr> bounds = new HashMap<>();

    public PartitionFiles(
            TableDef table, LongFunction<@Nullable TableDef> partitions, WriteContext context) {
        this.table = table;
        this.partitions = partitions;
        this.context = context;
    }

    void addErrors(InputBatch input, Batch rows, Map<Integer, RowErrors> errors) {
        PartitionTree tree = new PartitionTree(context.catalog());
        Interpreter values = new Interpreter(context, rows);
        for (int index = 0; index < rows.size(); index++) {
            TableDef window = partitions.apply(input.line(index));
            RowErrors known = errors.get(index);
            if (window == null
                    || (known != null
                            && known.errors.stream().anyMatch(PartitionFiles::isOfPlacement))) {
                continue;
            }
            Expr bound =
                    bounds.computeIfAbsent(
                            window.namedOid(), oid -> tree.condition(tree.named(window), table));
            if (known != null && !known.canCheck(columnsOf(bound))) {
                continue;
            }
            if (!Boolean.TRUE.equals(values.evaluate(bound, index))) {
                OffendingRow row = new OffendingRow(rows, index, input.line(index) - 1, context);
                RowErrors.of(errors, index)
                        .errors
                        .add(PartitionEnforcer.outside(window, columnsOf(bound), row));
            }
        }
    }

    private static boolean isOfPlacement(SqlException error) {
        return PartitionEnforcer.NAME.equals(Objects.requireNonNull(error.offence()).constraint());
    }

    private static List<Integer> columnsOf(Expr bound) {
        return bound.columns().stream().boxed().toList();
    }
}
