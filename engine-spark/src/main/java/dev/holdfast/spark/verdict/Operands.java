package dev.holdfast.spark.verdict;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.type.Range;
import dev.holdfast.core.type.SqlType;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** What an exclusion compares, or a key with a period, besides the columns that must be equal. */
final class Operands {
    private static final Range EVERYTHING =
            new Range(new Range.Bound(null, false, true), new Range.Bound(null, false, false));

    private final List<SqlType> rangeTypes;
    private final List<Range> ranges;
    private final List<ExactKey> unequal;

    Operands(List<SqlType> rangeTypes, List<Range> ranges, List<ExactKey> unequal) {
        this.rangeTypes = rangeTypes;
        this.ranges = ranges;
        this.unequal = unequal;
    }

    static Operands readFrom(ByteReader in) {
        Operands read = new Operands(new ArrayList<>(1), new ArrayList<>(1), new ArrayList<>(0));
        for (int count = in.readByte(); count > 0; count--) {
            SqlType type = in.readType();
            read.rangeTypes.add(type);
            read.ranges.add((Range) Objects.requireNonNull(in.readValue(type)));
        }
        for (int count = in.readByte(); count > 0; count--) {
            read.unequal.add(ExactKey.readFrom(in));
        }
        return read;
    }

    void writeTo(ByteWriter out) {
        out.writeByte(ranges.size());
        for (int i = 0; i < ranges.size(); i++) {
            out.writeType(rangeTypes.get(i));
            out.writeValue(rangeTypes.get(i), ranges.get(i));
        }
        out.writeByte(unequal.size());
        unequal.forEach(value -> value.writeTo(out));
    }

    /** The range by which rivals are looked for, as in a stored index. */
    Range range() {
        return ranges.isEmpty() ? EVERYTHING : ranges.get(0);
    }

    /** Whether every operator holds between the two. */
    boolean matches(Operands other) {
        boolean holds = true;
        for (int i = 0; holds && i < ranges.size(); i++) {
            holds = ranges.get(i).overlaps(other.ranges.get(i));
        }
        for (int i = 0; holds && i < unequal.size(); i++) {
            holds = !unequal.get(i).equals(other.unequal.get(i));
        }
        return holds;
    }
}
