package dev.holdfast.spark.verdict;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * The contested rows that hold a key, or one that matches it: the line of the first of each fate,
 * or {@link #NONE}. For a foreign key with a period, some row is {@code kept} only if those that
 * are cover it.
 *
 * @param cause that of the {@code rejected} row, if it is known
 */
record Holders(long kept, long open, long rejected, @Nullable Cause cause) {
    static final long NONE = Long.MAX_VALUE;
    static final Holders NOBODY = new Holders(NONE, NONE, NONE, null);

    static Holders readFrom(ByteReader in) {
        return new Holders(readLine(in), readLine(in), readLine(in), Cause.readFrom(in));
    }

    void writeTo(ByteWriter out) {
        writeLine(kept, out);
        writeLine(open, out);
        writeLine(rejected, out);
        Cause.write(cause, out);
    }

    Holders with(ContestedRow row) {
        return switch (row.fate) {
            case KEPT -> row.line < kept ? new Holders(row.line, open, rejected, cause) : this;
            case OPEN -> row.line < open ? new Holders(kept, row.line, rejected, cause) : this;
            case REJECTED ->
                    row.line < rejected ? new Holders(kept, open, row.line, row.cause) : this;
        };
    }

    Holders with(Cause known) {
        return new Holders(kept, open, rejected, known);
    }

    private static long readLine(ByteReader in) {
        return in.readBoolean() ? in.readLong() : NONE;
    }

    private static void writeLine(long line, ByteWriter out) {
        out.writeBoolean(line != NONE);
        if (line != NONE) {
            out.writeLong(line);
        }
    }
}
