package dev.holdfast.catalog.schema;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * A definition, or a piece of one that can be dropped alone.
 *
 * @param id the id of a column, also for its default, or the OID of a constraint or an index
 */
public record Part(int oid, Kind kind, int id) {
    /** The pieces of a definition. */
    public enum Kind {
        WHOLE,
        COLUMN,
        DEFAULT,
        CONSTRAINT,
        INDEX
    }

    public static Part whole(int oid) {
        return new Part(oid, Kind.WHOLE, 0);
    }

    public static Part column(int tableOid, int column) {
        return new Part(tableOid, Kind.COLUMN, column);
    }

    public static Part defaultOf(int tableOid, int column) {
        return new Part(tableOid, Kind.DEFAULT, column);
    }

    public static Part constraint(int ownerOid, int constraintOid) {
        return new Part(ownerOid, Kind.CONSTRAINT, constraintOid);
    }

    public static Part index(int tableOid, int indexOid) {
        return new Part(tableOid, Kind.INDEX, indexOid);
    }

    static Part read(ByteReader in) {
        return new Part(in.readInt(), Kind.valueOf(in.readString()), in.readInt());
    }

    void writeTo(ByteWriter out) {
        out.writeInt(oid);
        out.writeString(kind.name());
        out.writeInt(id);
    }

    // Written out for a quick start: see docs/architecture.md.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Part that && oid == that.oid && kind == that.kind && id == that.id;
    }

    @Override
    public int hashCode() {
        return 31 * (31 * oid + kind.hashCode()) + id;
    }
}
