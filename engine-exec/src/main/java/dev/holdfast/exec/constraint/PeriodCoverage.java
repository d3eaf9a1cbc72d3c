package dev.holdfast.exec.constraint;

import dev.holdfast.core.type.Range;
import dev.holdfast.core.vector.Vector;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The ranges of the parent rows that were found for each period of a batch. */
public final class PeriodCoverage {
    private final Map<Integer, List<Range>> pieces = new HashMap<>();

    void add(int position, Range piece) {
        pieces.computeIfAbsent(position, first -> new ArrayList<>()).add(piece);
    }

    /** Nothing covers a NULL or the empty range. */
    boolean covers(Vector periods, int position) {
        return pieces.containsKey(position) && gaps(periods, position).isEmpty();
    }

    /** The parts of a period that no piece covers. */
    List<Range> gaps(Vector periods, int position) {
        return gaps(
                periods.get(position) instanceof Range period ? period : Range.EMPTY,
                pieces.getOrDefault(position, List.of()));
    }

    /** The parts of a period that none of some pieces covers. */
    public static List<Range> gaps(Range period, List<Range> pieces) {
        List<Range> gaps = new ArrayList<>();
        Range rest = period;
        for (Range piece : pieces.stream().sorted().toList()) {
            if (!rest.overlaps(piece)) {
                continue;
            }
            if (rest.lower().compareTo(piece.lower()) < 0) {
                gaps.add(Range.between(rest.lower(), piece.lower().flipped()));
            }
            rest =
                    piece.upper().compareTo(rest.upper()) < 0
                            ? Range.between(piece.upper().flipped(), rest.upper())
                            : Range.EMPTY;
        }
        if (!rest.isEmpty()) {
            gaps.add(rest);
        }
        return gaps;
    }
}
