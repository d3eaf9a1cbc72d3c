package dev.holdfast.exec.io.csv;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One row of a file whose values come already apart, such as the cells of a sheet. It is reused.
 */
public final class CellRow {
    final BitSet omitted = new BitSet();
    final @Nullable String[] texts;
    final @Nullable SqlException[] errors;
    @Nullable SqlException rowError;
    long line;

    private final List<ValueNotation> notations;

    CellRow(List<ValueNotation> notations) {
        this.notations = notations;
        this.texts = new String[notations.size()];
        this.errors = new SqlException[notations.size()];
    }

    /** Begins a row in which every value is NULL. */
    public void start(long line) {
        omitted.clear();
        this.line = line;
        rowError = null;
        Arrays.fill(texts, null);
        Arrays.fill(errors, null);
    }

    /** Gives a value as PostgreSQL writes it. */
    public void set(int field, @Nullable String text) {
        texts[field] = text;
    }

    /** Gives a value that the file holds as a string, to which the user's options apply. */
    public void setString(int field, String text) {
        try {
            texts[field] = notations.get(field).canonical(text);
        } catch (SqlException e) {
            if (e.state() == SqlState.BAD_COPY_FILE_FORMAT) {
                throw e;
            }
            refuse(field, text, e);
        }
    }

    public void refuse(int field, String text, SqlException error) {
        texts[field] = text;
        errors[field] = error;
    }

    /** Refuses the row as a whole. Its first field then shows what the file has in its place. */
    public void refuseRow(String text, SqlException error) {
        start(line);
        if (texts.length > 0) {
            texts[0] = text;
        }
        rowError = error;
    }

    /**
     * Marks a field that the row does not give. {@code shown} stands for it among the row's fields.
     */
    public void omit(int field, String shown) {
        set(field, shown);
        omitted.set(field);
    }
}
