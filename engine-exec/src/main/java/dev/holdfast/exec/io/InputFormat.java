package dev.holdfast.exec.io;

import java.util.List;

/**
 * A file format that a load can read. One instance serves every file, so it keeps no state, unless
 * it is {@link #forOneTable}.
 */
public interface InputFormat {
    /**
     * Whether a file that starts with these bytes, once unpacked, has this format. Delimited text
     * has no signature, and says no.
     */
    default boolean recognizes(byte[] start) {
        return false;
    }

    /**
     * The same, for a format whose signature is so weak that the file's name or an option counts
     * too.
     */
    default boolean recognizes(InputFile file, byte[] start) {
        return recognizes(start);
    }

    /**
     * The names of the tables in a file that holds several, such as the sheets of a workbook. Each
     * is opened by itself, as {@link InputFile#sheet}. It is asked of ZIP files, before they are
     * taken for folders, and is empty for a file of any other format.
     */
    default List<String> sheets(ByteSource source) {
        return List.of();
    }

    /**
     * The same format, for the files of one table. It may remember of one file what saves work on
     * the next, but reads each as it would alone. Several threads may use it.
     */
    default InputFormat forOneTable() {
        return this;
    }

    /** Opens a file's rows. Whatever it reads from is closed with the context's arena. */
    RowReader open(InputFile file, ReadContext context);

    /** The fields of a file, whose table is not looked at. */
    FileFields fields(InputFile file, ReadContext context);
}
