package dev.holdfast.spark.verdict;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.exec.load.reject.BrokenRule;
import dev.holdfast.exec.load.reject.RowErrors;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The row at fault for a rejection, and the first rule that it breaks by itself.
 *
 * @param ring whether it is only blamed for a ring of rows that each lack the next
 */
record Cause(int table, long line, BrokenRule rule, boolean ring) {
    static @Nullable Cause readFrom(ByteReader in) {
        if (!in.readBoolean()) {
            return null;
        }
        List<@Nullable String> rule = RowErrors.readTexts(in);
        return new Cause(
                in.readInt(),
                in.readLong(),
                new BrokenRule(rule.get(0), rule.get(1)),
                in.readBoolean());
    }

    static void write(@Nullable Cause cause, ByteWriter out) {
        out.writeBoolean(cause != null);
        if (cause != null) {
            RowErrors.writeTexts(out, Arrays.asList(cause.rule.constraint(), cause.rule.column()));
            out.writeInt(cause.table);
            out.writeLong(cause.line);
            out.writeBoolean(cause.ring);
        }
    }
}
