package dev.holdfast.exec.io.csv;

import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Writes rows so that {@link RecordReader}, and PostgreSQL, read them back. */
public final class RecordWriter {

    private final Writer out;
    private final Dialect dialect;

    public RecordWriter(Writer out, Dialect dialect) {
        this.out = out;
        this.dialect = dialect;
    }

    /**
     * Writes one line. In CSV, the fields that are {@code forced} are quoted unless they are NULL.
     */
    public void write(List<? extends @Nullable String> fields, IntPredicate forced)
            throws IOException {
        for (int i = 0; i < fields.size(); i++) {
            String text = fields.get(i);
            if (i > 0) {
                out.write(dialect.delimiter());
            }
            if (text == null) {
                out.write(dialect.nullText());
            } else if (dialect.style() == Dialect.Style.TEXT) {
                writeEscaped(text);
            } else if (forced.test(i)
                    || needsQuotes(text)
                    || (fields.size() == 1 && text.equals("\\."))) {
                writeQuoted(text);
            } else {
                out.write(text);
            }
        }
        out.write('\n');
    }

    private boolean needsQuotes(String text) {
        for (int i = 0; i < text.length(); i++) {
            char next = text.charAt(i);
            if (next == dialect.delimiter()
                    || next == dialect.quote()
                    || next == '\n'
                    || next == '\r') {
                return true;
            }
        }
        return text.equals(dialect.nullText());
    }

    private void writeQuoted(String text) throws IOException {
        out.write(dialect.quote());
        int from = 0;
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) == dialect.quote() || text.charAt(i) == dialect.escape()) {
                out.write(text, from, i - from);
                out.write(dialect.escape());
                from = i;
            }
        }
        out.write(text, from, text.length() - from);
        out.write(dialect.quote());
    }

    private void writeEscaped(String text) throws IOException {
        int from = 0;
        for (int i = 0; i < text.length(); i++) {
            char next = text.charAt(i);
            int control = next < ' ' || next == '\\' ? BackslashSyntax.CONTROLS.indexOf(next) : -1;
            if (control >= 0 || next == dialect.delimiter()) {
                out.write(text, from, i - from);
                out.write('\\');
                out.write(control >= 0 ? BackslashSyntax.CONTROL_NAMES.charAt(control) : next);
                from = i + 1;
            }
        }
        out.write(text, from, text.length() - from);
    }
}
