package dev.holdfast.core.table;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.type.SqlType;
import org.jspecify.annotations.Nullable;

/** One column of a stored table. Its id is its place in the table's batches. */
public final class StoredColumn {
    private final int id;
    private final SqlType type;
    private final @Nullable Object missing;
    private final Lifetime lifetime = new Lifetime();

    /** Where the next before-images go. Guarded by the table's latch. */
    @Nullable BeforeImages images;

    /** {@code missing} is the value in rows that were there before the column. */
    public StoredColumn(int id, SqlType type, @Nullable Object missing) {
        this.id = id;
        this.type = type;
        this.missing = missing;
    }

    public static StoredColumn readFrom(ByteReader in) {
        int id = in.readInt();
        SqlType type = in.readType();
        return new StoredColumn(id, type, in.readValue(type));
    }

    public void writeTo(ByteWriter out) {
        out.writeInt(id);
        out.writeType(type);
        out.writeValue(type, missing);
    }

    public int id() {
        return id;
    }

    public SqlType type() {
        return type;
    }

    public Lifetime lifetime() {
        return lifetime;
    }

    @Nullable Object missing() {
        return missing;
    }
}
