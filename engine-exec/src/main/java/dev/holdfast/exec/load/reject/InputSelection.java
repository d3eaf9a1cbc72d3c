package dev.holdfast.exec.load.reject;

import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.KeptFields;
import dev.holdfast.exec.io.RowFault;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Some rows of a batch of input. {@code values} holds just those. */
final class InputSelection implements InputBatch {
    private final InputBatch input;
    private final int[] indexes;
    private final Batch values;

    InputSelection(InputBatch input, int[] indexes, Batch values) {
        this.input = input;
        this.indexes = indexes;
        this.values = values;
    }

    @Override
    public Batch values() {
        return values;
    }

    @Override
    public long line(int index) {
        return input.line(indexes[index]);
    }

    @Override
    public List<RowFault> faults() {
        List<RowFault> own = new ArrayList<>();
        for (RowFault fault : input.faults()) {
            int index = Arrays.binarySearch(indexes, fault.index());
            if (index >= 0) {
                own.add(new RowFault(index, fault.column(), fault.text(), fault.error()));
            }
        }
        return own;
    }

    @Override
    public List<@Nullable String> fields(int index) {
        return input.fields(indexes[index]);
    }

    @Override
    public KeptFields keepFields(Arena arena) {
        return new KeptFields(
                IntStream.range(0, indexes.length).mapToObj(this::fields).toList()::get, 0);
    }
}
