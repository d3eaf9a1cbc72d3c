package dev.holdfast.exec.load.check;

import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.table.IndexKey;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.constraint.ParentKeys;
import dev.holdfast.exec.load.partition.KeyWriter;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import org.roaringbitmap.RoaringBitmap;

/** Takes the keys out of a table's rows, on one thread. */
final class KeyCollector {
    /** The lines of rows that are contested whatever the other rows are. */
    final RoaringBitmap contested = new RoaringBitmap();

    private final TableKeys target;

    private final List<KeyWriter> uniqueWriters = new ArrayList<>();
    private final List<KeyWriter> referenceWriters = new ArrayList<>();
    private final List<IndexKey> indexKeys = new ArrayList<>();
    private final List<ParentKeys> parentKeys = new ArrayList<>();

    private final IntConsumer contest = contested::add;
    private int[] positions = {};

    KeyCollector(TableKeys target, ZoneId zone, Arena arena) {
        this.target = target;
        for (TableKeys.UniqueKey key : target.uniqueKeys) {
            uniqueWriters.add(new KeyWriter(key.keys(), target.seed));
            indexKeys.add(key.index().key());
        }
        for (TableKeys.Reference reference : target.references) {
            referenceWriters.add(new KeyWriter(reference.keys(), target.seed));
            parentKeys.add(new ParentKeys(reference.rule(), reference.parent(), zone, arena));
        }
    }

    /**
     * Adds new rows, laid out by column id. Those that are bad count too, since their errors name
     * their rivals.
     */
    void add(Batch rows, int[] lines) {

        addUniqueKeys(rows, lines);
        for (int i = 0; i < referenceWriters.size(); i++) {
            addReferences(i, rows, lines);
        }
    }

    void addUniqueKeys(Batch rows, int[] lines) {
        for (int i = 0; i < uniqueWriters.size(); i++) {
            IndexKey shape = indexKeys.get(i);
            Vector[] key = shape.of(rows);
            Vector[] needed =
                    shape.nullable().isEmpty()
                            ? key
                            : shape.columns().stream()
                                    .filter(id -> !shape.nullable().contains(id))
                                    .map(rows::column)
                                    .toArray(Vector[]::new);
            int count = findPresent(needed, rows.size());
            uniqueWriters.get(i).add(key, rows.size(), positions, count, lines, contest);
        }
    }

    void finish() {
        uniqueWriters.forEach(KeyWriter::finish);
        referenceWriters.forEach(KeyWriter::finish);
    }

    private void addReferences(int index, Batch rows, int[] lines) {
        Rule.ForeignKey rule = target.references.get(index).rule();
        Vector[] sought = parentKeys.get(index).of(rows);
        int count = findPresent(sought, rows.size());
        referenceWriters.get(index).add(sought, rows.size(), positions, count, lines, contest);
        // Of the other rows, those whose NULLs do not spare them a parent can have none.
        for (int word = 0; count < rows.size() && word < Bits.words(rows.size()); word++) {
            long all = -1;
            long any = 0;
            for (int id : rule.columns()) {
                long valid = Bits.word(rows.column(id).validityAddress(), word);
                all &= valid;
                any |= valid;
            }
            long orphans =
                    (rule.matchFull() ? any : all)
                            & ~present(sought, word)
                            & Bits.lowMask(rows.size() - word * Long.SIZE);
            for (; orphans != 0; orphans &= orphans - 1) {
                contested.add(lines[word * Long.SIZE + Long.numberOfTrailingZeros(orphans)]);
            }
        }
    }

    /**
     * Fills {@link #positions} with the rows that have no NULL in some columns, and returns their
     * number.
     */
    private int findPresent(Vector[] columns, int size) {
        if (positions.length < size) {
            positions = new int[size];
        }
        int count = 0;
        for (int word = 0; word < Bits.words(size); word++) {
            long present = present(columns, word) & Bits.lowMask(size - word * Long.SIZE);
            if (present == -1) {
                for (int i = 0; i < Long.SIZE; i++) {
                    positions[count++] = word * Long.SIZE + i;
                }
            } else {
                count = Bits.expand(present, word * Long.SIZE, positions, count);
            }
        }
        return count;
    }

    private static long present(Vector[] columns, int word) {
        long present = -1;
        for (Vector column : columns) {
            present &= Bits.word(column.validityAddress(), word);
        }
        return present;
    }
}
