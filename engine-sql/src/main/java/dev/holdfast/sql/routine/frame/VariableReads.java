package dev.holdfast.sql.routine.frame;

import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What each parameter of a bound statement reads: a variable, or one field of it. */
public final class VariableReads {
    static final VariableReads NONE = new VariableReads(List.of());

    /**
     * {@code field} is -1 for the whole variable, which had {@code type} when the statement was
     * bound.
     */
    public record Read(int slot, int field, SqlType type) {}

    private final Read[] reads;

    VariableReads(List<Read> reads) {
        this.reads = reads.toArray(Read[]::new);
    }

    public Read get(int parameter) {
        return reads[parameter];
    }

    /** Whether the variables still have the types that the statement was bound to. */
    @SuppressWarnings("ReferenceEquality") // Only a shortcut.
    boolean fit(SqlType[] types) {
        for (Read read : reads) {
            if (types[read.slot] != read.type && !read.type.equals(types[read.slot])) {
                return false;
            }
        }
        return true;
    }

    @Nullable Object value(int parameter, @Nullable Object[] values) {
        Read read = reads[parameter];
        Object value = values[read.slot];
        return read.field < 0 || value == null ? value : ((RowValue) value).get(read.field);
    }

    List<@Nullable Object> values(@Nullable Object[] variables) {
        @Nullable Object[] values = new Object[reads.length];
        for (int i = 0; i < values.length; i++) {
            values[i] = value(i, variables);
        }
        return Arrays.asList(values);
    }
}
