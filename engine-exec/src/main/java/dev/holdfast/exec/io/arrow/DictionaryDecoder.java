package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.types.pojo.ArrowType;

/** Reads indexes into a dictionary. A bad entry is the fault of only those rows that use it. */
final class DictionaryDecoder extends ColumnDecoder {
    private final Supplier<List<FieldVector>> dictionary;
    private final ColumnDecoder entryDecoder;
    private final Vector entries;
    private final Vector added;
    private final Map<Integer, SqlException> badEntries = new HashMap<>();
    private final int indexWidth;
    private final boolean signed;
    private long indexes;
    private int entryCount;

    DictionaryDecoder(
            ArrowType.Int indexType,
            Supplier<List<FieldVector>> dictionary,
            ColumnDecoder entryDecoder,
            Arena arena) {
        super(entryDecoder.type());
        this.dictionary = dictionary;
        this.entryDecoder = entryDecoder;
        this.entries = arena.vector(entryDecoder.type());
        this.added = arena.vector(entryDecoder.type());
        this.indexWidth = indexType.getBitWidth() / Byte.SIZE;
        this.signed = indexType.getIsSigned();
    }

    @Override
    void loadValues(FieldVector source, int rows) {
        indexes = address(source.getDataBuffer(), (long) rows * indexWidth);
        // A stream may replace or extend its dictionary before any batch.
        List<FieldVector> parts = dictionary.get();
        long total = parts.stream().mapToLong(FieldVector::getValueCount).sum();
        if (total > Integer.MAX_VALUE) {
            throw malformed("its dictionary has too many entries");
        }
        entries.reserve((int) total);
        entryCount = 0;
        badEntries.clear();
        for (FieldVector part : parts) {
            int first = entryCount;
            int count = part.getValueCount();
            entryDecoder.load(part, count);
            entryDecoder.decode(
                    0,
                    count,
                    parts.size() == 1 ? entries : added,
                    (index, error) -> badEntries.put(first + index, error));
            if (parts.size() > 1 && count > 0) {
                entries.copyRun(added, 0, first, count);
            }
            entryCount += count;
        }
    }

    @Override
    void decodeValues(int from, int count, Vector target, Faults faults) {
        for (int row = 0; row < count; row++) {
            if (target.isNull(row)) {
                target.setNull(row);
                continue;
            }
            int entry = entry(from + row);
            target.copyRow(entries, entry, row);
            SqlException error = badEntries.isEmpty() ? null : badEntries.get(entry);
            if (error != null) {
                faults.add(row, error);
            }
        }
    }

    private int entry(int row) {
        long entry = Memory.getPartialLong(indexes + (long) row * indexWidth, indexWidth);
        boolean negative = entry < 0 || (signed && entry >>> (indexWidth * Byte.SIZE - 1) != 0);
        if (negative || entry >= entryCount) {
            throw malformed("an index points outside its dictionary");
        }
        return (int) entry;
    }
}
