package dev.holdfast.exec.load.reject;

import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/**
 * The rows of one table whose fate is open, by their ids.
 *
 * @param lines of two rivals, that with the lower value comes first
 */
public record Candidates(
        int tableOid, RoaringBitmap rows, RowMap lines, List<? extends CandidateKey> keys) {}
