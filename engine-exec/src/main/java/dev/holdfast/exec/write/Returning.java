package dev.holdfast.exec.write;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.query.Buffered;
import dev.holdfast.exec.query.ColumnOrigin;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.exec.query.Projector;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A RETURNING list. Its input has the columns of the statement's source; from {@code base} on, the
 * row as the statement left it, by column id; and last the name of the {@link RowAction}.
 */
public record Returning(TableDef table, int base, List<String> names, List<Expr> values)
        implements ColumnOrigin.Source {
    public static Expr.Column action(TableDef table, int base) {
        return new Expr.Column(base + table.width(), SqlType.TEXT);
    }

    @Override
    public @Nullable ColumnOrigin origin(int position) {
        return values.get(position) instanceof Expr.Column column
                ? ColumnOrigin.of(table, column.position() - base)
                : null;
    }

    /** The columns of the source that it reads. */
    public BitSet sourceReads() {
        return reads().get(0, base);
    }

    public Collector collector(WriteContext context) {
        return new Collector(this, context);
    }

    private BitSet reads() {
        BitSet read = new BitSet();
        values.forEach(value -> read.or(value.columns()));
        return read;
    }

    /** Keeps the values until the statement has succeeded. */
    public static final class Collector {
        private final Returning list;
        private final WriteContext context;
        private final Projector projector;
        private final Buffered rows;
        private @Nullable Batch written;
        private @Nullable Batch unskipped;
        private @Nullable Vector actions;

        private Collector(Returning list, WriteContext context) {
            this.list = list;
            this.context = context;
            this.projector = new Projector(list.values, context);
            this.rows = new Buffered(context.arena());
        }

        /** Adds rows that have all the input's columns already. */
        public void add(Batch input) {
            rows.add(projector.project(input));
        }

        /** The same as the next, without the rows that {@code triggers} have skipped. */
        public void add(
                Batch source, int[] rowIds, RowAction action, @Nullable BeforeTriggers triggers) {
            if (triggers == null || triggers.skipped().isEmpty()) {
                add(source, rowIds, row -> action);
                return;
            }
            int[] kept = triggers.kept(source.size());
            if (kept.length > 0) {
                if (unskipped == null) {
                    unskipped = new Batch(source.width());
                }
                add(
                        unskipped.gather(source, kept, kept.length, context.arena()),
                        RowUpdater.pick(rowIds, kept),
                        row -> action);
            }
        }

        /** Adds the stored rows that came of the rows of {@code source}. */
        public void add(Batch source, int[] rowIds, IntFunction<RowAction> action) {
            int count = source.size();
            int width = list.table.width();
            Table stored = context.tables().storedForWriting(list.table);
            if (written == null) {
                BitSet read = list.reads();
                written =
                        stored.newBatch(
                                column -> column < width && read.get(list.base + column),
                                context.arena());
                actions = read.get(list.base + width) ? context.arena().vector(SqlType.TEXT) : null;
            }
            stored.read(null, rowIds, count, written);
            Batch input = new Batch(list.base + width + 1).resize(count);
            for (int i = 0; i < list.base; i++) {
                input.put(i, source.has(i) ? source.column(i) : null);
            }
            for (int i = 0; i < width; i++) {
                input.put(list.base + i, written.has(i) ? written.column(i) : null);
            }
            input.put(list.base + width, actions);
            for (int i = 0; actions != null && i < count; i++) {
                actions.reserve(count).set(i, action.apply(i).name());
            }
            add(input);
        }

        public Cursor cursor() {
            return new Cursor(
                    context, list.names, list.values.stream().map(Expr::type).toList(), list, rows);
        }
    }
}
