package dev.holdfast.spark.verdict;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import java.util.List;

/** What becomes of a contested row. */
enum Fate {
    OPEN,
    KEPT,
    REJECTED;

    private static final List<Fate> ALL = List.of(values());

    static Fate readFrom(ByteReader in) {
        return ALL.get(in.readByte());
    }

    void writeTo(ByteWriter out) {
        out.writeByte(ALL.indexOf(this));
    }
}
