package dev.holdfast.exec.io;

/** A file format that a load can read. One instance serves every file, so it keeps no state. */
public interface InputFormat {
    /**
     * Whether a file that starts with these bytes, once unpacked, has this format. Delimited text
     * has no signature, and says no.
     */
    default boolean recognizes(byte[] start) {
        return false;
    }

    /** Opens a file's rows. Whatever it reads from is closed with the context's arena. */
    RowReader open(InputFile file, ReadContext context);
}
