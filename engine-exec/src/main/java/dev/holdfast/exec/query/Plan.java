package dev.holdfast.exec.query;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.run.Execution;
import java.util.BitSet;
import java.util.List;

/** A way to compute rows. */
public interface Plan {
    /** The types of its columns. */
    List<SqlType> types();

    /** Starts computing. Columns that are not {@code needed} may be absent from the batches. */
    Operator open(Execution execution, BitSet needed);

    default Operator openAll(Execution execution) {
        BitSet all = new BitSet();
        all.set(0, types().size());
        return open(execution, all);
    }
}
