package dev.holdfast.cli.print;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.io.csv.Formulas;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** CSV with a header, as COPY reads it: NULL is nothing, and the empty string is {@code ""}. */
final class CsvPrinter implements RowPrinter {
    private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",;\\t\\r\\n]|^$|^\\\\\\.$");

    private final Console console;
    private final List<SqlType> types;
    private final boolean raw;
    private long guarded;

    CsvPrinter(Console console, List<String> names, List<SqlType> types, boolean raw) {
        this.console = console;
        this.types = types;
        this.raw = raw;
        console.print(
                names.stream()
                        .map(name -> field(guard(name)))
                        .collect(Collectors.joining(",", "", "\n")));
    }

    @Override
    public void row(@Nullable String[] cells) {
        StringJoiner line = new StringJoiner(",", "", "\n");
        for (int i = 0; i < cells.length; i++) {
            String cell = cells[i];
            TypeKind kind = types.get(i).kind();
            line.add(
                    cell == null
                            ? ""
                            : field(
                                    kind.isNumber()
                                                    || kind == TypeKind.INTERVAL
                                                    || cell.equals("-infinity")
                                            ? cell
                                            : guard(cell)));
        }
        console.print(line.toString());
    }

    @Override
    public void close() {
        if (guarded > 0) {
            console.tell(
                    "NOTICE: a ' was put before "
                            + TerminalText.counted(guarded, "cell")
                            + " that a spreadsheet would run as a formula; --raw writes the exact text");
        }
    }

    private String guard(String text) {
        String written = raw ? text : Formulas.guard(text);
        guarded += written.length() - text.length();
        return written;
    }

    private String field(String text) {
        String field =
                NEEDS_QUOTES.matcher(text).find() ? '"' + text.replace("\"", "\"\"") + '"' : text;
        return console.isTerminal() ? TerminalText.escape(field) : field;
    }
}
