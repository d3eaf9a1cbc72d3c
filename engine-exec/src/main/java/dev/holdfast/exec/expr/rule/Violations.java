package dev.holdfast.exec.expr.rule;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.function.EvalContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** The rows of one batch that break rules, by rule, in the order of the pipeline. */
public final class Violations {
    /** Where in the pipeline a row failed. */
    public enum Stage {
        VALUE,
        RULE,
        INDEX_EXPRESSION
    }

    /** The rows that fail in one way. An error is built only when it is asked for. */
    public record Group(
            Stage stage,
            @Nullable Enforcer rule,
            RoaringBitmap indexes,
            IntFunction<SqlException> error) {}

    private final EvalContext context;
    private final long firstPosition;
    private List<Group> groups = List.of();
    private Stage stage = Stage.VALUE;
    private @Nullable Enforcer rule;

    /**
     * {@code firstPosition} is the place of the batch in the statement's input, or -1 for stored
     * rows.
     */
    public Violations(EvalContext context, long firstPosition) {
        this.context = context;
        this.firstPosition = firstPosition;
    }

    public EvalContext context() {
        return context;
    }

    public long positionOf(int index) {
        return firstPosition < 0 ? -1 : firstPosition + index;
    }

    public OffendingRow row(Batch batch, int index) {
        return new OffendingRow(batch, index, positionOf(index), context);
    }

    /** An empty collection for the same batch, for findings that the caller sifts. */
    Violations aside() {
        return new Violations(context, firstPosition);
    }

    /** Says what the rows that are added next have failed. */
    void enter(Stage next, @Nullable Enforcer checked) {
        stage = next;
        rule = checked;
    }

    public void add(RoaringBitmap indexes, IntFunction<SqlException> error) {
        if (!indexes.isEmpty()) {
            groups = groups.isEmpty() ? new ArrayList<>() : groups;
            groups.add(new Group(stage, rule, indexes, error));
        }
    }

    public void add(RoaringBitmap indexes, Enforcer enforcer, Batch batch) {
        add(indexes, index -> enforcer.explain(row(batch, index)));
    }

    public void add(int index, SqlException error) {
        add(RoaringBitmap.bitmapOf(index), only -> error);
    }

    /** Takes back what some rules have found. */
    public void forget(List<? extends Enforcer> rules) {
        if (!groups.isEmpty()) {
            groups.removeIf(group -> rules.contains(group.rule));
        }
    }

    public List<Group> groups() {
        return groups;
    }

    public boolean isEmpty() {
        return groups.isEmpty();
    }

    /** The index of the earliest bad row, or {@code size} if there is none before it. */
    public int firstIndex(int size) {
        int first = size;
        for (int i = 0; i < groups.size(); i++) {
            first = Math.min(first, groups.get(i).indexes.first());
        }
        return first;
    }

    /** Throws the first error of the earliest bad row, if there is one. */
    public void throwFirst() {
        if (isEmpty()) {
            return;
        }
        int first = firstIndex(Integer.MAX_VALUE);
        for (Group group : groups) {
            if (group.indexes.first() == first) {
                throw group.error.apply(first);
            }
        }
    }

    /** Takes back all that was found in some rows. */
    public void forget(RoaringBitmap indexes) {
        if (!groups.isEmpty() && !indexes.isEmpty()) {
            groups.replaceAll(
                    group ->
                            new Group(
                                    group.stage,
                                    group.rule,
                                    RoaringBitmap.andNot(group.indexes, indexes),
                                    group.error));
            groups.removeIf(group -> group.indexes.isEmpty());
        }
    }
}
