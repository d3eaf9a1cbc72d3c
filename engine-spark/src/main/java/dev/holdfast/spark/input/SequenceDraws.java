package dev.holdfast.spark.input;

import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.store.Counter;
import dev.holdfast.exec.write.WriteContext;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * Counts the values that a task takes from the sequences of its own copy of the database. Once the
 * counts of the splits before it are known, a task starts where they end, as one load would.
 */
final class SequenceDraws {
    private final WriteContext context;
    private final Map<Integer, Long> starts = new HashMap<>();

    /** Passes over so many values of each sequence, by OID. */
    SequenceDraws(Map<Integer, Long> earlier, WriteContext context) {
        this.context = context;
        for (SequenceDef sequence : context.catalog().all(SequenceDef.class)) {
            long count = earlier.getOrDefault(sequence.oid(), 0L);
            if (count > 0) {
                SequenceDef.Range range = sequence.range();
                BigInteger last =
                        BigInteger.valueOf(range.increment())
                                .multiply(BigInteger.valueOf(count - 1))
                                .add(BigInteger.valueOf(next(sequence)));
                // At its limit, the next draw fails as it would have.
                counter(sequence)
                        .set(
                                context.transaction(),
                                last.min(BigInteger.valueOf(range.max()))
                                        .max(BigInteger.valueOf(range.min()))
                                        .longValue(),
                                true);
            }
            starts.put(sequence.oid(), next(sequence));
        }
    }

    Map<Integer, Long> counts() {
        Map<Integer, Long> counts = new HashMap<>();
        for (SequenceDef sequence : context.catalog().all(SequenceDef.class)) {
            long drawn =
                    (next(sequence) - Objects.requireNonNull(starts.get(sequence.oid())))
                            / sequence.range().increment();
            if (drawn != 0 && sequence.range().cycle()) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "taking values from sequence \""
                                + sequence.name()
                                + "\", which cycles, is not supported on Spark");
            } else if (drawn != 0) {
                counts.put(sequence.oid(), drawn);
            }
        }
        return counts;
    }

    private long next(SequenceDef sequence) {
        Counter counter = counter(sequence);
        return counter.value() + (counter.isHandedOut() ? sequence.range().increment() : 0);
    }

    private Counter counter(SequenceDef sequence) {
        return context.transactionContext().store().structures().counter(sequence.storeId());
    }
}
