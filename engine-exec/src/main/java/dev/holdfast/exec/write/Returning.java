package dev.holdfast.exec.write;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.query.Buffered;
import dev.holdfast.exec.query.Projector;
import dev.holdfast.exec.run.Cursor;
import dev.holdfast.exec.run.Execution;
import java.util.List;

/** A RETURNING list, over rows that are laid out by column id. */
public record Returning(List<String> names, List<Expr> values) {
    public Collector collector(Execution execution) {
        return new Collector(this, execution);
    }

    /** Keeps the values until the statement has succeeded. */
    public static final class Collector {
        private final Returning list;
        private final Execution execution;
        private final Projector projector;
        private final Buffered rows;

        private Collector(Returning list, Execution execution) {
            this.list = list;
            this.execution = execution;
            this.projector = new Projector(list.values, execution);
            this.rows = new Buffered(execution.arena());
        }

        public void add(Batch written) {
            rows.add(projector.project(written));
        }

        public Cursor cursor() {
            return new Cursor(
                    execution, list.names, list.values.stream().map(Expr::type).toList(), rows);
        }
    }
}
