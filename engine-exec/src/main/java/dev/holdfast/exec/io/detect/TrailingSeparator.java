package dev.holdfast.exec.io.detect;

import dev.holdfast.exec.io.csv.Records;
import dev.holdfast.exec.io.detect.HeaderDetector.Header;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** Finds out whether a file ends each row with a separator. */
final class TrailingSeparator {
    private static final int JUDGED_ROWS = 1000;

    private TrailingSeparator() {}

    /**
     * How many empty fields the rows have after the last one that the header names, if nearly all
     * of the first rows have some; else 0. In a single row, one is as likely to show a stray
     * delimiter.
     */
    static int emptyFields(byte[] sample, Header header, int width) {
        SampleReader reader = new SampleReader(sample);
        Records records = reader.records;
        // A few rows settle it for most files, which counts where there are thousands of small
        // ones.
        if (!reader.read(header.dialect(), header.offset(), SampleReader.FEW_ROWS)
                || !anyEndsEmpty(records, width)
                || !reader.read(header.dialect(), header.offset(), JUDGED_ROWS)) {
            return 0;
        }
        int tail = 0;
        int with = 0;
        int without = 0;
        for (int row = header.names() == null ? 0 : 1; row < records.size(); row++) {
            if (records.width(row) == width) {
                without += repeatsHeader(records, row, header) ? 0 : 1;
            } else if (endsEmpty(records, row, width)) {
                tail = Math.max(tail, records.width(row) - width);
                with++;
            }
        }
        return with >= 3 * without ? tail : 0;
    }

    private static boolean repeatsHeader(Records records, int row, Header header) {
        List<String> names = header.names();
        return names != null
                && names.get(0).equals(Objects.requireNonNullElse(records.text(row, 0), ""))
                && records.texts(row).equals(names);
    }

    /** Whether a row has more fields than {@code width}, and all the further ones are empty. */
    static boolean endsEmpty(Records records, int row, int width) {
        return records.width(row) > width
                && IntStream.range(width, records.width(row))
                        .allMatch(field -> records.length(row, field) == 0);
    }

    private static boolean anyEndsEmpty(Records records, int width) {
        for (int row = 0; row < records.size(); row++) {
            if (endsEmpty(records, row, width)) {
                return true;
            }
        }
        return false;
    }
}
