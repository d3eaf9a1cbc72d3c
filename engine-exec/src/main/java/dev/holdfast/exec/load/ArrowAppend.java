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

/** Inserts all the rows of a feed, or none. */
public record ArrowAppend(TableDef table, ArrowBatchSource feed) implements Command {
    @Override
    public Result run(WriteContext context) {
        ArrowImport input =
                new ArrowImport(
                        table, feed.root().getSchema(), feed.dictionaries(), context.arena());
        Plan rows =
                new Plan() {
                    @Override
                    public List<SqlType> types() {
                        return input.types();
                    }

                    @Override
                    public Operator open(QueryContext reading, BitSet needed) {
                        return new Reading(feed, input, reading);
                    }
                };
        return new Insert(table, input.columns(), rows, null).run(context);
    }

    private static final class Reading implements Operator {
        private final ArrowBatchSource feed;
        private final ArrowImport input;
        private final QueryContext context;
        private Violations found;
        private long batches;
        private long position;
        private int loaded;
        private int from;
        private boolean ended;

        Reading(ArrowBatchSource feed, ArrowImport input, QueryContext context) {
            this.feed = feed;
            this.input = input;
            this.context = context;
            this.found = new Violations(context, 0);
        }

        /** The rows before a bad value go first, because one of them may break a rule. */
        @Override
        public @Nullable Batch next() {
            found.throwFirst();
            while (from == loaded) {
                context.checkInterrupts();
                ended = ended || !feed.load(batches++);
                if (ended) {
                    return null;
                }
                loaded = input.load(feed.root());
                from = 0;
            }
            int count = Math.min(Batch.DEFAULT_ROWS, loaded - from);
            found = new Violations(context, position);
            Batch rows = input.read(from, count, found).resize(found.firstIndex(count));
            from += count;
            position += count;
            return rows.size() == 0 ? next() : rows;
        }
    }
}
