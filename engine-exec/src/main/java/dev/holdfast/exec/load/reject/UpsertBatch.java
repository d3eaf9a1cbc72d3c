package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.RowFault;
import dev.holdfast.exec.write.RowOverlay;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.roaringbitmap.RoaringBitmap;

/** One batch of an upsert on its way. An index is a place in the input's batch. */
final class UpsertBatch {
    private static final int NONE = UpsertKey.NONE;

    /**
     * What is needed for input of one shape. {@code versions} are the new versions that it has made
     * and that have not won yet.
     */
    record Updater(
            RowAssembler key,
            OmittedValues omitted,
            RowOverlay overlay,
            Batch matched,
            Batch unmatched,
            RoaringBitmap versions) {}

    final InputBatch input;
    final Updater updater;

    /** Those of the input, with the omitted ones filled in. */
    final Batch values;

    /** By index, the row that was there before the load, or {@link #NONE}. */
    final int[] oldRows;

    /** The indexes that have an old row. They are the rows of the overlay's batch. */
    final int[] matched;

    final Map<Integer, RowErrors> errors = new HashMap<>();
    final RoaringBitmap refused = new RoaringBitmap();

    /**
     * The indexes of the rows that need not be stored, since they are unchanged or were
     * overwritten.
     */
    final RoaringBitmap done = new RoaringBitmap();

    /** The indexes of the rows that repeat the key of a candidate. */
    final RoaringBitmap repeated = new RoaringBitmap();

    /** By index, the id of a row that was stored. */
    final int[] storedAs;

    UpsertBatch(InputBatch input, Updater updater, int[] oldRows) {
        this.input = input;
        this.updater = updater;
        this.oldRows = oldRows;
        this.values = updater.omitted.fill(input, oldRows);
        this.matched =
                IntStream.range(0, oldRows.length)
                        .filter(index -> oldRows[index] != NONE)
                        .toArray();
        this.storedAs = new int[oldRows.length];
        Arrays.fill(storedAs, RejectedRowStore.NOT_STORED);
    }

    /** The stored ones among some rows of the overlay's batch. */
    RoaringBitmap versions(BitSet chosen) {
        RoaringBitmap rows = new RoaringBitmap();
        chosen.stream()
                .map(at -> storedAs[matched[at]])
                .filter(row -> row != RejectedRowStore.NOT_STORED)
                .forEach(rows::add);
        return rows;
    }

    /** {@code found} counts the rows at {@code indexes} from 0. */
    void noteErrors(TableDef table, int[] indexes, Violations found) {
        List<RowFault> faults = new ArrayList<>();
        for (RowFault fault : input.faults()) {
            int at = Arrays.binarySearch(indexes, fault.index());
            if (at >= 0) {
                faults.add(new RowFault(at, fault.column(), fault.text(), fault.error()));
            }
        }
        RowErrors.byRow(table, faults, found)
                .forEach((at, errors) -> this.errors.put(indexes[at], errors));
    }
}
