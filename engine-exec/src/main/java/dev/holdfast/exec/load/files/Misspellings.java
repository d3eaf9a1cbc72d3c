package dev.holdfast.exec.load.files;

import dev.holdfast.exec.io.detect.LooseNames;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tells whether a name may be a mistyped or shortened form of another. */
final class Misspellings {
    /** One letter in this many may be wrong. */
    private static final int LETTERS_PER_EDIT = 4;

    private static final int SHORTEST_PART = 3;
    private static final int LONGEST_NAME = 128;

    private Misspellings() {}

    /** The one of {@code names} that is most like {@code written}, or null if none is like it. */
    static @Nullable String closest(String written, List<String> names) {
        String key = LooseNames.key(written);
        if (key.isEmpty() || key.length() > LONGEST_NAME) {
            return null;
        }
        String best = null;
        int least = Integer.MAX_VALUE;
        for (String name : names) {
            String other = LooseNames.key(name);
            int edits = edits(key, other);
            int shorter = Math.min(key.length(), other.length());
            boolean alike =
                    edits <= (shorter + 1) / LETTERS_PER_EDIT
                            || (shorter >= SHORTEST_PART
                                    && (key.contains(other) || other.contains(key)));
            if (alike && edits < least) {
                best = name;
                least = edits;
            }
        }
        return best;
    }

    /** How many letters must be added, dropped, changed or swapped with a neighbour. */
    private static int edits(String from, String to) {
        int[][] cost = new int[from.length() + 1][to.length() + 1];
        for (int i = 0; i <= from.length(); i++) {
            for (int j = 0; j <= to.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int changed = cost[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                cost[i][j] = Math.min(changed, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
                if (i > 1
                        && j > 1
                        && from.charAt(i - 1) == to.charAt(j - 2)
                        && from.charAt(i - 2) == to.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }
        return cost[from.length()][to.length()];
    }
}
