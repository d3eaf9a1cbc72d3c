package dev.holdfast.exec.query.aggregate;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.function.IntervalFunctions;
import dev.holdfast.exec.query.LongArray;
import dev.holdfast.exec.query.Sort;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The aggregates that take WITHIN GROUP. Their rows come sorted, each with the direct arguments,
 * which are the same in all the rows of a group, and then the ordered values.
 */
final class OrderedSet implements Accumulator {
    private final AggregateCall call;
    private final boolean hypothetical;
    private final CollectedValues input;

    /** The rows of one group whose value is not NULL, from the last to the first. */
    private final LongArray members;

    private int count;

    OrderedSet(AggregateCall call, Arena arena) {
        this.call = call;
        this.hypothetical = call.function().variadic();
        this.input =
                new CollectedValues(
                        Stream.concat(call.arguments().stream(), call.orderBy().stream()).toList(),
                        arena,
                        (rows, group, into, row) -> writeValue(group, into, row));
        this.members = new LongArray(arena);
    }

    @Override
    public void extend(int groups) {
        input.extend(groups);
    }

    @Override
    public void add(Batch arguments, int[] groups) {
        input.add(arguments, groups);
    }

    @Override
    public void write(int group, Vector into, int row) {
        if (hypothetical) {
            writeRank(group, into, row);
        } else {
            input.write(group, into, row);
        }
    }

    private void writeValue(int group, Vector into, int row) {
        Vector values = input.column(call.arguments().size());
        count = 0;
        for (int at = input.last(group); at != CollectedValues.NONE; at = input.before(at)) {
            if (!values.isNull(at)) {
                members.extend(count + 1L).set(count++, at);
            }
        }
        if (call.arguments().isEmpty()) {
            into.set(row, mode(values));
            return;
        }
        Object fractions = input.column(0).get(input.last(group));
        if (fractions instanceof List<?> several && count > 0) {
            List<@Nullable Object> results = new ArrayList<>();
            several.forEach(fraction -> results.add(percentile(values, fraction)));
            into.set(row, results);
        } else {
            into.set(row, percentile(values, fractions));
        }
    }

    /** Of the most frequent values, the first. */
    private @Nullable Object mode(Vector values) {
        int best = 0;
        int bestLength = 0;
        for (int start = 0, end = 0; start < count; start = end) {
            while (end < count && Keys.equal(values, member(start), values, member(end))) {
                end++;
            }
            if (end - start > bestLength) {
                best = start;
                bestLength = end - start;
            }
        }
        return count == 0 ? null : values.get(member(best));
    }

    private @Nullable Object percentile(Vector values, @Nullable Object given) {
        if (!(given instanceof Double fraction)) {
            return null;
        }
        if (!(fraction >= 0 && fraction <= 1)) {
            throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error(
                    "percentile value "
                            + SqlType.DOUBLE
                                    .dataType()
                                    .format(SqlType.DOUBLE, fraction, ZoneOffset.UTC)
                            + " is not between 0 and 1");
        }
        if (count == 0) {
            return null;
        }
        if (call.name().equals("percentile_disc")) {
            return values.get(member((int) Math.max(1, Math.ceil(fraction * count)) - 1));
        }
        double place = fraction * (count - 1);
        int below = (int) place;
        Object low = values.get(member(below));
        if (place == below) {
            return low;
        }
        if (low instanceof Interval from && values.get(member(below + 1)) instanceof Interval to) {
            return IntervalFunctions.add(
                    IntervalFunctions.multiply(IntervalFunctions.subtract(to, from), place - below),
                    from);
        }
        double start = values.getDouble(member(below));
        return start + (place - below) * (values.getDouble(member(below + 1)) - start);
    }

    private int member(int place) {
        return (int) members.get(count - 1 - place);
    }

    /** The rank that a row of the direct arguments would have in the group. */
    private void writeRank(int group, Vector into, int row) {
        int arity = call.arguments().size();
        long total = 0;
        long before = 0;
        long peers = 0;
        long distinctBefore = 0;
        for (int at = input.last(group), later = at;
                at != CollectedValues.NONE;
                later = at, at = input.before(at)) {
            int order = compare(at, at, 0);
            total++;
            peers += order == 0 ? 1 : 0;
            if (order < 0) {
                distinctBefore += before == 0 || compare(at, later, arity) != 0 ? 1 : 0;
                before++;
            }
        }
        switch (call.name()) {
            case "rank" -> into.setLong(row, before + 1);
            case "dense_rank" -> into.setLong(row, distinctBefore + 1);
            case "percent_rank" ->
                    into.setDouble(row, (double) before / (double) Math.max(1, total));
            default -> into.setDouble(row, (double) (before + peers + 1) / (double) (total + 1));
        }
    }

    /**
     * Compares the ordered values of a row with the columns of {@code other} from {@code
     * firstColumn} on.
     */
    private int compare(int row, int other, int firstColumn) {
        for (Sort.Key key : call.order()) {
            int order =
                    key.compare(
                            input.column(call.arguments().size() + key.column()),
                            row,
                            input.column(firstColumn + key.column()),
                            other);
            if (order != 0) {
                return order;
            }
        }
        return 0;
    }
}
