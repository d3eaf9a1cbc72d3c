package dev.holdfast.spark.input;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/** What the first reading of a split notes, by which a later one goes straight to some rows. */
public final class Landmarks implements Serializable {
    /** For each of its files, the line of the last row, and what its reader has noted. */
    final List<Long> lastLines = new ArrayList<>();

    final List<byte[]> ofReaders = new ArrayList<>();
}
