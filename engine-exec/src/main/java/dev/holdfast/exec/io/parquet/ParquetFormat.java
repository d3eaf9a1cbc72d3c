package dev.holdfast.exec.io.parquet;

import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.InputFormat;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import java.nio.charset.StandardCharsets;

/** Parquet files. Each top-level field goes to the column of its name. */
public final class ParquetFormat implements InputFormat {
    /** The letters at both ends of a file. */
    public static final String MAGIC = "PAR1";

    /** The same, if the footer is encrypted. */
    static final String ENCRYPTED_MAGIC = "PARE";

    private static final int INSPECTED_BYTES = 16;

    /**
     * Text may start with the same letters, as PARENT does, but no control character follows there.
     */
    @Override
    public boolean recognizes(byte[] start) {
        String letters =
                new String(
                        start,
                        0,
                        Math.min(start.length, INSPECTED_BYTES),
                        StandardCharsets.ISO_8859_1);
        return (letters.startsWith(MAGIC) || letters.startsWith(ENCRYPTED_MAGIC))
                && letters.chars().anyMatch(letter -> letter < ' ' && "\t\r\n".indexOf(letter) < 0);
    }

    @Override
    public RowReader open(InputFile file, ReadContext context) {
        file.form().add("Parquet");
        return ParquetRowReader.open(file, context);
    }
}
