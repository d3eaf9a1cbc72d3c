package dev.holdfast.catalog.schema;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A sequence.
 *
 * @param storeId the counter that holds its value
 * @param owner the column with which it is dropped
 */
public record SequenceDef(
        int oid, QualifiedName qualifiedName, int storeId, Range range, @Nullable Owner owner)
        implements Definition {
    /** The values that a sequence gives. */
    public record Range(
            SqlType type, long start, long increment, long min, long max, boolean cycle) {}

    /** A column of a table. */
    public record Owner(int tableOid, int column) {}

    public static SequenceDef read(int oid, QualifiedName name, ByteReader in) {
        return new SequenceDef(
                oid,
                name,
                in.readInt(),
                new Range(
                        in.readType(),
                        in.readLong(),
                        in.readLong(),
                        in.readLong(),
                        in.readLong(),
                        in.readBoolean()),
                in.readBoolean() ? new Owner(in.readInt(), in.readInt()) : null);
    }

    @Override
    public void writeTo(ByteWriter out) {
        out.writeInt(storeId);
        out.writeType(range.type());
        out.writeLong(range.start());
        out.writeLong(range.increment());
        out.writeLong(range.min());
        out.writeLong(range.max());
        out.writeBoolean(range.cycle());
        out.writeBoolean(owner != null);
        if (owner != null) {
            out.writeInt(owner.tableOid());
            out.writeInt(owner.column());
        }
    }

    @Override
    public String kindName() {
        return "sequence";
    }

    @Override
    public char kindCode() {
        return 'S';
    }

    @Override
    public List<Dependency> dependencies() {
        return owner == null
                ? List.of()
                : List.of(
                        new Dependency(
                                Part.whole(oid),
                                Part.column(owner.tableOid(), owner.column()),
                                true));
    }

    public SequenceDef withName(QualifiedName other) {
        return new SequenceDef(oid, other, storeId, range, owner);
    }
}
