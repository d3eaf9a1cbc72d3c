package dev.holdfast.exec.io.detect;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.io.csv.Dialect;
import dev.holdfast.exec.io.csv.RecordReader;
import dev.holdfast.exec.io.csv.Records;
import java.io.ByteArrayInputStream;

/** Tries dialects on the start of a file. */
final class SampleReader {
    /** So many rows show what all of a file's rows have in common. */
    static final int FEW_ROWS = 20;

    /** The rows that were read last. */
    final Records records = new Records();

    private final byte[] sample;

    /** How many of the sample's first bytes the results of {@link #read} have depended on. */
    long used;

    SampleReader(byte[] sample) {
        this.sample = sample;
    }

    /** Reads up to {@code rows} rows from an offset. Returns false if the dialect gives none. */
    boolean read(Dialect dialect, int from, int rows) {
        try {
            boolean any = open(dialect, from).read(records, rows);
            used = any && rows == 1 ? Math.max(used, from + records.streamEnd()) : Long.MAX_VALUE;
            return any;
        } catch (SqlException notUnderThisDialect) {
            used = Long.MAX_VALUE;
            return false;
        }
    }

    /** Its lines count from 1 at that offset. */
    RecordReader open(Dialect dialect, int from) {
        return new RecordReader(
                new ByteArrayInputStream(sample, from, sample.length - from), "", dialect, 1);
    }
}
