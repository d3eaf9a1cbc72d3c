package dev.holdfast.spark.verdict;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A key that a contested row holds, or looks for in its parents. */
final class KeyUse {
    /** Uses meet if they have the same place. */
    record Place(int index, ExactKey key) {}

    final ContestedRow row;
    final Place place;
    final boolean isReference;

    /** Null if keys match by being the same. */
    final @Nullable Operands operands;

    /** As of the last time that the uses of its place have met. */
    Holders holders = Holders.NOBODY;

    KeyUse(ContestedRow row, Place place, boolean isReference, @Nullable Operands operands) {
        this.row = row;
        this.place = place;
        this.isReference = isReference;
        this.operands = operands;
    }

    static KeyUse readFrom(ByteReader in, ContestedRow row) {
        return new KeyUse(
                row,
                new Place(in.readInt(), ExactKey.readFrom(in)),
                in.readBoolean(),
                in.readBoolean() ? Operands.readFrom(in) : null);
    }

    /** Writes all but its row and its holders. */
    void writeTo(ByteWriter out) {
        out.writeInt(place.index);
        place.key.writeTo(out);
        out.writeBoolean(isReference);
        out.writeBoolean(operands != null);
        if (operands != null) {
            operands.writeTo(out);
        }
    }

    Operands requireOperands() {
        return Objects.requireNonNull(operands);
    }
}
