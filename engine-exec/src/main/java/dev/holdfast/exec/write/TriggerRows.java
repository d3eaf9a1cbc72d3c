package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.rule.OffendingRow;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/** Copies of up to a batch of rows that one kind of change has fired one trigger with. */
public final class TriggerRows {
    /** A trigger of one version of a table, and what happened to the rows. */
    record Cause(
            TableDef table,
            ConstraintDef constraint,
            TriggerRule rule,
            TriggerRule.Event event,
            BoundTrigger trigger) {}

    final Cause cause;

    /** How many triggers, each fired by the one before, led to these rows. */
    final int depth;

    private final Arena arena;
    private final Batch oldRows;
    private final Batch newRows;

    /** Each row's place in its statement's input, or -1. */
    private long[] positions = {};

    /** Each row's place among all the changed rows of the transaction. */
    private long[] sequence = {};

    private int size;

    TriggerRows(Cause cause, int depth, Arena arena) {
        this.cause = cause;
        this.depth = depth;
        this.arena = arena;
        this.oldRows = new Batch(cause.table.width());
        this.newRows = new Batch(cause.table.width());
    }

    public TableDef table() {
        return cause.table;
    }

    public String trigger() {
        return cause.trigger.definition.name();
    }

    public String function() {
        return cause.rule.function();
    }

    public int size() {
        return size;
    }

    /** By column id. Null for an insert. */
    public @Nullable Batch oldRows() {
        return cause.event == TriggerRule.Event.INSERT ? null : oldRows;
    }

    /** By column id. Null for a delete. */
    public @Nullable Batch newRows() {
        return cause.event == TriggerRule.Event.DELETE ? null : newRows;
    }

    /**
     * Adds a run of the rows of a change. {@code places} gives the place in the input of each, or
     * -1.
     */
    void add(
            @Nullable Batch before,
            @Nullable Batch after,
            int from,
            int count,
            IntToLongFunction places,
            long firstInSequence) {
        if (before != null) {
            oldRows.append(before, from, count, arena);
        }
        if (after != null) {
            newRows.append(after, from, count, arena);
        }
        if (positions.length < size + count) {
            positions = Arrays.copyOf(positions, Math.max(size + count, 2 * size));
            sequence = Arrays.copyOf(sequence, positions.length);
        }
        for (int i = 0; i < count; i++) {
            sequence[size] = firstInSequence + from + i;
            positions[size++] = places.applyAsLong(from + i);
        }
    }

    void truncate(int rows) {
        size = rows;
        oldRows.resize(rows);
        newRows.resize(rows);
    }

    /** The row's place in its statement's input, or -1. */
    long position(int index) {
        return positions[index];
    }

    OffendingRow row(int index, WriteContext context) {
        return new OffendingRow(
                Objects.requireNonNullElse(newRows(), oldRows), index, positions[index], context);
    }

    long sequence(int index) {
        return sequence[index];
    }

    void free() {
        arena.close();
    }
}
