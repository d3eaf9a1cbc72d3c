package dev.holdfast.exec.io.detect;

import dev.holdfast.exec.io.csv.Records;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** A header's cells, in the forms in which rows are compared with them. */
final class HeaderNames {
    final List<String> cells;
    final List<String> keys;
    private final byte[][] names;

    /** Has the bit {@code 1L << length} of each name, which spares most rows any comparison. */
    private final long nameLengths;

    HeaderNames(List<String> cells) {
        this.cells = cells;
        this.keys = keys(cells);
        this.names = new byte[cells.size()][];
        long lengths = 0;
        for (int i = 0; i < names.length; i++) {
            names[i] = cells.get(i).getBytes(StandardCharsets.UTF_8);
            lengths |= 1L << names[i].length;
        }
        this.nameLengths = lengths;
    }

    static List<String> keys(List<String> cells) {
        return cells.stream().map(LooseNames::key).toList();
    }

    /** Whether a row starts with any of the names. */
    boolean start(Records records, int row) {
        if ((nameLengths >>> records.length(row, 0) & 1) != 0) {
            for (byte[] name : names) {
                if (records.resembles(row, 0, name)) {
                    return name.length > 0
                            || (names.length > 1
                                    && records.width(row) > 1
                                    && records.resembles(row, 1, names[1]));
                }
            }
        }
        return false;
    }
}
