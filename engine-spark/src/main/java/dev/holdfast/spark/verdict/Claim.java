package dev.holdfast.spark.verdict;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.spark.task.KeyRule;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What one rule between rows asks of a contested row. A row has none under a rule that it is sure
 * to keep and that bears on no other row.
 *
 * @param rule its place among the table's
 * @param told false if the rule gives no error, as where a value of the key is unknown
 * @param match by which it meets rivals or parents; null if it can have none
 * @param same by which it meets rejected rows that have the very same key. It is {@code match},
 *     unless the rule has operators.
 */
record Claim(int rule, boolean told, @Nullable KeyUse match, @Nullable KeyUse same) {
    private static final int ABSENT = 0;
    private static final int OWN = 1;
    private static final int AS_MATCH = 2;

    static Claim readFrom(ByteReader in, ContestedRow row) {
        int rule = in.readInt();
        boolean told = in.readBoolean();
        KeyUse match = readUse(in, row, null);
        return new Claim(rule, told, match, readUse(in, row, match));
    }

    void writeTo(ByteWriter out) {
        out.writeInt(rule);
        out.writeBoolean(told);
        writeUse(match, out);
        if (match != null && match.equals(same)) {
            out.writeByte(AS_MATCH);
        } else {
            writeUse(same, out);
        }
    }

    void forEachUse(Consumer<KeyUse> action) {
        if (match != null) {
            action.accept(match);
        }
        if (same != null && !same.equals(match)) {
            action.accept(same);
        }
    }

    Holders matching() {
        return match == null ? Holders.NOBODY : match.holders;
    }

    Holders alike() {
        return same == null ? Holders.NOBODY : same.holders;
    }

    boolean meetsKeptRow() {
        return matching().kept() != Holders.NONE;
    }

    /**
     * Once all fates are known: whether its row, which is rejected, has an error under its rule.
     */
    boolean isBroken(KeyRule its, long line) {
        return told
                && (its.isReference()
                        ? !meetsKeptRow()
                        : meetsKeptRow() || (its.unique() && alike().rejected() < line));
    }

    /** Whether it is broken only for want of a parent that was rejected. */
    boolean isKnockOn(KeyRule its) {
        return its.isReference() && !meetsKeptRow() && alike().rejected() != Holders.NONE;
    }

    private static @Nullable KeyUse readUse(
            ByteReader in, ContestedRow row, @Nullable KeyUse match) {
        int form = in.readByte();
        if (form != OWN) {
            return form == AS_MATCH ? match : null;
        }
        KeyUse use = KeyUse.readFrom(in, row);
        use.holders = Holders.readFrom(in);
        return use;
    }

    private static void writeUse(@Nullable KeyUse use, ByteWriter out) {
        out.writeByte(use == null ? ABSENT : OWN);
        if (use != null) {
            use.writeTo(out);
            use.holders.writeTo(out);
        }
    }
}
