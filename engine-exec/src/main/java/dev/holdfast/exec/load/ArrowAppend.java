package dev.holdfast.exec.load;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.dml.Insert;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.io.arrow.ArrowBatchSource;
import dev.holdfast.exec.io.arrow.ArrowImport;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.write.WriteContext;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Inserts all the rows of some Arrow batches, or none. */
public record ArrowAppend(TableDef table, ArrowBatchSource source) implements Command {
    @Override
    public Result run(WriteContext context) {
        ArrowImport input = new ArrowImport(table, source, context);
        Plan rows =
                new Plan() {
                    @Override
                    public List<SqlType> types() {
                        return input.types();
                    }

                    @Override
                    public Operator open(QueryContext reading, BitSet needed) {
                        return new ArrowScan(input, reading);
                    }
                };
        return new Insert(table, input.columns(), rows, null).run(context);
    }

    private static final class ArrowScan implements Operator {
        private final ArrowImport input;
        private Violations found;
        private long position;

        ArrowScan(ArrowImport input, QueryContext context) {
            this.input = input;
            this.found = new Violations(context, 0);
        }

        /** The rows before a bad value go first, because one of them may break a rule. */
        @Override
        public @Nullable Batch next() {
            found.throwFirst();
            found = new Violations(found.context(), position);
            Batch rows = input.next(found);
            if (rows == null) {
                return null;
            }
            position += rows.size();
            int good = found.firstIndex(rows.size());
            return good == 0 ? next() : rows.resize(good);
        }
    }
}
