package dev.holdfast.exec.constraint;

import dev.holdfast.core.vector.Batch;
import java.util.function.IntConsumer;

/**
 * Judges rows against a rule between rows by their values, so they need not be stored. The caller
 * says which stored rows are to count.
 */
public interface KeyJudge {
    /**
     * Asked about the stored rows that bear on a row's verdict, its rivals or its parents, until
     * one counts. It must not touch a table.
     */
    interface Witnesses {
        Witnesses ALL = (index, storedRow) -> true;

        boolean counts(int index, int storedRow);
    }

    /**
     * Gives {@code broken} the index of each row that has a rival, or lacks a parent. The batch is
     * laid out by column id.
     *
     * @throws WriteConflict if a verdict depends on a transaction that has not ended
     */
    void judge(Batch rows, Witnesses witnesses, IntConsumer broken);
}
