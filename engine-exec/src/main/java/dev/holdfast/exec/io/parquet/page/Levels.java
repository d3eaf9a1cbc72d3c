package dev.holdfast.exec.io.parquet.page;

/** The levels of some entries of one nested column. Those that the column lacks stay 0. */
public final class Levels {
    public static final int CAPACITY = 512;

    final int[] repetitions = new int[CAPACITY];
    final int[] definitions = new int[CAPACITY];

    /** Which list the entry continues, counted from the outermost; 0 if it starts a row. */
    public int repetition(int entry) {
        return repetitions[entry];
    }

    /** How many of the optional and repeated fields on the way to the value are there. */
    public int definition(int entry) {
        return definitions[entry];
    }
}
