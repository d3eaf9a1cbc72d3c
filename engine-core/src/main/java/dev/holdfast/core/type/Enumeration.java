package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlState;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An enum's identity and its labels, in order. A label keeps its rank for ever, so stored values
 * stay as they are.
 */
public record Enumeration(UserType identity, List<RankedLabel> labels) {
    /** Leaves room to halve the gap between two of the first labels 48 times. */
    private static final long SPACING = 1L << 48;

    private static final int MAX_LABEL_BYTES = 63;

    public @Nullable RankedLabel find(String text) {
        for (int i = 0; i < labels.size(); i++) {
            if (labels.get(i).text().equals(text)) {
                return labels.get(i);
            }
        }
        return null;
    }

    /** This enum with one more label, which becomes the one at {@code position}. */
    public Enumeration with(int position, String text) {
        requireNew(text);
        List<RankedLabel> grown = new ArrayList<>(labels);
        grown.add(position, new RankedLabel(rankAt(position), text));
        return new Enumeration(identity, List.copyOf(grown));
    }

    public Enumeration renamed(int position, String text) {
        requireNew(text);
        List<RankedLabel> changed = new ArrayList<>(labels);
        changed.set(position, new RankedLabel(labels.get(position).rank(), text));
        return new Enumeration(identity, List.copyOf(changed));
    }

    @Nullable RankedLabel withRank(long rank) {
        int low = 0;
        int high = labels.size() - 1;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            RankedLabel label = labels.get(middle);
            if (label.rank() == rank) {
                return label;
            } else if (label.rank() < rank) {
                low = middle + 1;
            } else {
                high = middle - 1;
            }
        }
        return null;
    }

    RankedLabel parse(String text) {
        RankedLabel label = find(text);
        if (label == null) {
            throw SqlState.INVALID_TEXT_REPRESENTATION.error(
                    "invalid input value for enum " + identity.sqlName() + ": \"" + text + "\"");
        }
        return label;
    }

    private void requireNew(String text) {
        if (text.getBytes(StandardCharsets.UTF_8).length > MAX_LABEL_BYTES) {
            throw SqlState.INVALID_NAME
                    .error("invalid enum label \"" + text + "\"")
                    .withDetail("Labels must be " + MAX_LABEL_BYTES + " bytes or less.");
        }
        if (find(text) != null) {
            throw SqlState.DUPLICATE_OBJECT.error("enum label \"" + text + "\" already exists");
        }
    }

    private long rankAt(int position) {
        if (labels.isEmpty()) {
            return 0;
        }
        long below =
                position == 0
                        ? labels.get(0).rank() - 2 * SPACING
                        : labels.get(position - 1).rank();
        long above = position == labels.size() ? below + 2 * SPACING : labels.get(position).rank();
        if (above <= below || above - below < 2) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                    "enum " + identity.sqlName() + " has no room for another label at this place");
        }
        return below + (above - below) / 2;
    }
}
