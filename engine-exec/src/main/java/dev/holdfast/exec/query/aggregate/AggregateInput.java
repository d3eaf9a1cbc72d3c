package dev.holdfast.exec.query.aggregate;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.Deduplicator;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Projector;
import dev.holdfast.exec.query.Selector;
import dev.holdfast.exec.query.Sort;
import dev.holdfast.exec.query.Sorter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Brings the input of one aggregate to its accumulator, through its FILTER, DISTINCT and ORDER BY.
 */
final class AggregateInput {
    private final QueryContext context;
    private final Accumulator accumulator;
    private final @Nullable Selector filter;
    private final Projector values;
    private final @Nullable Deduplicator distinct;
    private final @Nullable Sorter sorter;
    private final Batch passed;

    /** The arguments, the values to order by, and then the group. */
    private final Batch tagged;

    private int[] scratch = {};

    AggregateInput(AggregateCall call, int inputWidth, QueryContext context) {
        List<Expr> computed =
                Stream.concat(call.arguments().stream(), call.orderBy().stream()).toList();
        List<SqlType> types =
                Stream.concat(computed.stream().map(Expr::type), Stream.of(SqlType.INTEGER))
                        .toList();
        int arity = call.arguments().size();
        this.context = context;
        this.accumulator = Accumulators.of(call, context, context.arena());
        this.filter =
                call.filter().equals(Expr.Constant.TRUE)
                        ? null
                        : new Selector(call.filter(), context);
        this.values = new Projector(computed, context);
        this.distinct =
                call.distinct()
                        ? new Deduplicator(
                                types,
                                IntStream.range(0, types.size()).boxed().toList(),
                                context.arena())
                        : null;
        List<Sort.Key> order = new ArrayList<>();
        for (Sort.Key key : call.order()) {
            order.add(new Sort.Key(arity + key.column(), key.descending(), key.nullsFirst()));
        }
        this.sorter =
                order.isEmpty() ? null : new Sorter(types.size(), order, Long.MAX_VALUE, context);
        this.passed = new Batch(inputWidth);
        this.tagged = new Batch(types.size());
        tagged.put(computed.size(), context.arena().vector(SqlType.INTEGER));
    }

    void add(Batch input, int[] groups, int groupCount) {
        accumulator.extend(groupCount);
        if (filter == null) {
            addPassed(input, groups);
            return;
        }
        int count = filter.select(input);
        int[] chosen = scratch(count);
        for (int i = 0; i < count; i++) {
            chosen[i] = groups[filter.positions()[i]];
        }
        if (count > 0) {
            addPassed(passed.gather(input, filter.positions(), count, context.arena()), chosen);
        }
    }

    Accumulator finish(int groupCount) {
        accumulator.extend(groupCount);
        Operator sorted = sorter == null ? () -> null : sorter.sorted();
        for (Batch batch = sorted.next(); batch != null; batch = sorted.next()) {
            addTagged(batch);
        }
        return accumulator;
    }

    private void addPassed(Batch input, int[] groups) {
        Batch computed = values.project(input);
        if (distinct == null && sorter == null) {
            accumulator.add(computed, groups);
            return;
        }
        for (int i = 0; i < computed.width(); i++) {
            tagged.put(i, computed.column(i));
        }
        tag(
                groups,
                input.size(),
                tagged.resize(input.size()).column(computed.width()).reserve(input.size()));
        Batch fresh = distinct == null ? tagged : distinct.keepNew(tagged);
        if (sorter == null) {
            addTagged(fresh);
        } else {
            sorter.add(fresh);
        }
    }

    private void addTagged(Batch batch) {
        int[] groups = scratch(batch.size());
        untag(batch.column(batch.width() - 1), batch.size(), groups);
        accumulator.add(batch, groups);
    }

    // In their callers, these two loops would have the JIT compile all that those call as one unit.
    private static void tag(int[] groups, int count, Vector tags) {
        for (int row = 0; row < count; row++) {
            tags.setLong(row, groups[row]);
        }
    }

    private static void untag(Vector tags, int count, int[] groups) {
        for (int row = 0; row < count; row++) {
            groups[row] = tags.getInt(row);
        }
    }

    private int[] scratch(int count) {
        if (scratch.length < count) {
            scratch = new int[count];
        }
        return scratch;
    }
}
