package dev.holdfast.exec.arrow;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.enforce.Violations;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.run.Command;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.run.Result;
import dev.holdfast.exec.write.Insert;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Inserts all the rows of a feed, or none. */
public record ArrowAppend(TableDef table, ArrowFeed feed) implements Command {
    @Override
    public Result run(Execution execution) {
        ArrowImport input =
                new ArrowImport(
                        table, feed.root().getSchema(), feed.dictionaries(), execution.arena());
        Plan rows =
                new Plan() {
                    @Override
                    public List<SqlType> types() {
                        return input.types();
                    }

                    @Override
                    public Operator open(Execution reading, BitSet needed) {
                        return new Reading(feed, input, reading);
                    }
                };
        return new Insert(table, input.columns(), rows, null).run(execution);
    }

    private static final class Reading implements Operator {
        private final ArrowFeed feed;
        private final ArrowImport input;
        private final Execution execution;
        private Violations found;
        private long batches;
        private long position;
        private int loaded;
        private int from;
        private boolean ended;

        Reading(ArrowFeed feed, ArrowImport input, Execution execution) {
            this.feed = feed;
            this.input = input;
            this.execution = execution;
            this.found = new Violations(execution, 0);
        }

        /** The rows before a bad value go first, because one of them may break a rule. */
        @Override
        public @Nullable Batch next() {
            found.throwFirst();
            while (from == loaded) {
                execution.checkInterrupts();
                ended = ended || !feed.load(batches++);
                if (ended) {
                    return null;
                }
                loaded = input.load(feed.root());
                from = 0;
            }
            int count = Math.min(Batch.DEFAULT_ROWS, loaded - from);
            found = new Violations(execution, position);
            Batch rows = input.read(from, count, found).resize(found.firstIndex(count));
            from += count;
            position += count;
            return rows.size() == 0 ? next() : rows;
        }
    }
}
