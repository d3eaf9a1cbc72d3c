package dev.holdfast.exec.write;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Generation;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.expr.rule.Violations;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Lays the columns of an input over stored rows, and checks the rules of a single row on the
 * result. Unlike a {@link RowUpdater} it only finds the bad rows, and writes none until it is told
 * which.
 */
public final class RowOverlay {
    private final WriteContext context;
    private final TableDef table;
    private final Table stored;
    private final BitSet assigned = new BitSet();
    private final WritePipeline pipeline;
    private final @Nullable TriggerCollector triggers;

    /**
     * The columns from this id on are being filled by an online change, and may have no value in an
     * old row.
     */
    private final int settled;

    private final Batch before;
    private final Batch after;
    private final Batch part;
    private KeyChanges changes = new KeyChanges();

    /** The input has one vector of {@code types} for each of {@code given}. */
    public RowOverlay(
            WriteContext context, TableDef table, List<ColumnDef> given, List<SqlType> types) {
        this.context = context;
        this.table = table;
        this.stored = context.tables().storedForWriting(table);
        this.settled = context.catalog().committed(table).width();
        List<Expr> values = new ArrayList<>();
        for (ColumnDef column : given) {
            assigned.set(column.id());
            values.add(new Expr.Column(values.size(), types.get(values.size())));
        }
        assigned.or(Generation.affectedBy(table, assigned));
        BitSet all = new BitSet();
        table.storedColumns().forEach(column -> all.set(column.id()));
        all.stream().filter(column -> column >= settled).forEach(assigned::set);
        RowAssembler assembler =
                RowAssembler.forUpdate(
                        table, given, values, assigned, context.writeRules(table), context.arena());
        this.pipeline = new WritePipeline(context, table, assembler);
        this.triggers = TriggerCollector.ofUpdates(context, table, assigned);
        this.before =
                stored.newBatch(column -> column < settled && all.get(column), context.arena());
        this.after = assembler.rows();
        this.part = new Batch(table.width());
        all.stream()
                .filter(column -> !assigned.get(column))
                .forEach(column -> after.put(column, before.column(column)));
    }

    /** Returns the whole new rows, good until the next call. The caller has locked {@code rows}. */
    public Batch apply(Batch input, int[] rows, Violations found) {
        stored.read(null, rows, rows.length, before);
        pipeline.prepare(input, found);
        changes = new KeyChanges();
        assigned.stream()
                .filter(before::has)
                .forEach(
                        column ->
                                changes.compare(
                                        column,
                                        before.column(column),
                                        after.column(column),
                                        rows.length));
        return after;
    }

    /** The old values of the last batch. */
    public Batch before() {
        return before;
    }

    /** The triggers that an update of these columns fires, if any. */
    public @Nullable TriggerCollector triggers() {
        return triggers;
    }

    /** The rows of the last batch that differ from the stored ones. */
    public BitSet changed() {
        return changes.in(changes.columns());
    }

    public BitSet changedIn(Collection<Integer> columns) {
        return changes.in(columns);
    }

    /** The changed rows that cannot be overwritten, but need a new version. */
    public BitSet moving() {
        return assigned.length() > settled ? changed() : changes.in(indexedColumns());
    }

    /**
     * Writes in place the rows of the last batch at {@code indexes}, none of which is {@link
     * #moving}. Returns false, having done nothing, if an index that is being built has come to use
     * one of the columns.
     *
     * @param rows their ids
     * @param positions gives the place in the input of each
     */
    public boolean overwrite(int[] indexes, int[] rows, IntToLongFunction positions) {
        BitSet chosen = new BitSet();
        Arrays.stream(indexes).forEach(chosen::set);
        Batch values = new Batch(table.width()).resize(indexes.length);
        for (int column : changes.columns()) {
            if (changes.in(List.of(column)).intersects(chosen)) {
                values.put(
                        column,
                        indexes.length == after.size()
                                ? after.column(column)
                                : gather(after, column, indexes));
            }
        }
        if (!stored.writer().update(context.tables().writingView(), rows, values)) {
            return false;
        }
        if (triggers != null) {
            triggers.overwritten(
                    part.gather(before, indexes, indexes.length, context.arena()), rows, positions);
        }
        return true;
    }

    private Vector gather(Batch rows, int column, int[] indexes) {
        Batch one = new Batch(table.width());
        one.put(column, rows.column(column));
        return part.gather(one, indexes, indexes.length, context.arena()).column(column);
    }

    private List<Integer> indexedColumns() {
        return stored.indexes().stream().flatMap(index -> index.key().columns().stream()).toList();
    }
}
