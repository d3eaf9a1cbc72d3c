package dev.holdfast.exec.io.parquet;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.io.parquet.page.Levels;
import dev.holdfast.exec.io.parquet.page.MalformedParquet;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Goes through the entries of one nested column one at a time, with a few hundred decoded ahead.
 */
final class LeafCursor {
    private static final long AHEAD_BYTES = 64 << 10;

    private final LeafReader reader;
    private final Vector values;
    private final Levels levels = new Levels();
    private final Map<Integer, SqlException> errors = new HashMap<>();
    private int size;
    private int at;

    LeafCursor(LeafReader reader, Arena arena) {
        this.reader = reader;
        this.values = arena.vector(reader.type());
    }

    SqlType type() {
        return reader.type();
    }

    void open(FileChannel channel, Footer.RowGroup group) {
        reader.open(channel, group);
        size = 0;
        at = 0;
    }

    boolean isAtEnd() {
        return at == size && reader.remaining() == 0;
    }

    long bytesPerEntry() throws IOException {
        return reader.remaining() == 0 ? 0 : reader.bytesPerRow();
    }

    /** The level of the next entry. The end of the chunk ends a row too. */
    int repetition() throws IOException {
        return isAtEnd() ? 0 : levels.repetition(next());
    }

    int definition() throws IOException {
        return levels.definition(next());
    }

    /** Passes the next entry, which must have these levels, or else the columns disagree. */
    void take(int repetition, int definition) throws IOException {
        if (levels.repetition(next()) != repetition || levels.definition(at) != definition) {
            throw badLevels();
        }
        at++;
    }

    /** The value of the entry that was just taken; null if it has an {@link #error}. */
    @Nullable Object value() {
        return values.get(at - 1);
    }

    int valueBytes() {
        return values.layout() == Layout.VARIABLE ? values.length(at - 1) : values.layout().width();
    }

    @Nullable SqlException error() {
        return errors.isEmpty() ? null : errors.get(at - 1);
    }

    static MalformedParquet badLevels() {
        return new MalformedParquet("the levels of a nested column do not make up its rows");
    }

    private int next() throws IOException {
        if (at == size) {
            if (reader.remaining() == 0) {
                throw badLevels();
            }
            size =
                    FieldReader.rowsWithin(
                            AHEAD_BYTES,
                            reader.bytesPerRow(),
                            Math.min(reader.remaining(), Levels.CAPACITY));
            at = 0;
            errors.clear();
            reader.read(size, values, levels, (index, text, error) -> errors.put(index, error));
        }
        return at;
    }
}
