package dev.holdfast.exec.io.detect;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.expr.rule.OffendingRow;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Works out why no line of a file names its table's columns, so that the error can say so. */
final class MissingHeader {
    private static final String DELIMITERS = ",;\t|: ^~#!@\u0001\u001F";

    private final String text;
    private final long firstLine;
    private final String first;
    private final TableDef table;
    private final ToLongFunction<List<String>> named;

    /**
     * @param text the start of the file, from where the header should be
     * @param named counts the columns that some cells name
     */
    MissingHeader(String text, long firstLine, TableDef table, ToLongFunction<List<String>> named) {
        this.text = text;
        this.firstLine = firstLine;
        this.first = text.lines().filter(line -> !line.isBlank()).findFirst().orElse("").strip();
        this.table = table;
        this.named = named;
    }

    SqlException error() {
        String content = otherContent();
        if (content != null) {
            return SqlState.BAD_COPY_FILE_FORMAT
                    .error("the file is not delimited text: it looks like " + content)
                    .withHint("Save it as CSV.");
        }
        Iterator<String> lines = text.lines().iterator();
        for (long line = firstLine; lines.hasNext(); line++) {
            SqlException found = overlookedHeader(lines.next(), line);
            if (found != null) {
                return found;
            }
        }
        return SqlState.BAD_COPY_FILE_FORMAT
                .error("no line names the columns of table \"" + table.name() + "\"")
                .withDetail(
                        "They are "
                                + FieldMap.list(table.columns())
                                + ". The file starts with \""
                                + OffendingRow.shorten(first)
                                + "\".")
                .withHint(
                        "If the fields are in that order, give --no-header, and --skip 1 to pass over a header with other names. --delimiter names an unusual delimiter.");
    }

    private @Nullable String otherContent() {
        if (first.startsWith("%PDF-")) {
            return "a PDF document";
        } else if (first.startsWith("SQLite format 3")) {
            return "a SQLite database";
        } else if (text.chars().filter(c -> c == 0 || (c > 1 && c < '\t')).count() * 100
                > text.length()) {
            return "binary data, or text in an encoding that --encoding must name";
        } else if (Pattern.compile("<[?!a-zA-Z][^>]*>").matcher(first).lookingAt()) {
            return "XML or HTML";
        } else if (Pattern.compile("\\s*+(\\[\\s*+[\\[{\"\\]]|\\{\\s*+[\"}])")
                .matcher(text)
                .lookingAt()) {
            return "JSON";
        }
        return Pattern.compile("(?im)^(insert into|create table|copy \\S+ .*from stdin)\\b")
                        .matcher(text)
                        .find()
                ? "a script for holdfast sql"
                : null;
    }

    /** The error for a line that would be the header under some option, or null. */
    private @Nullable SqlException overlookedHeader(String candidate, long line) {
        for (int i = 0; i < DELIMITERS.length(); i++) {
            char delimiter = DELIMITERS.charAt(i);
            if (candidate.indexOf(delimiter) < 0) {
                continue;
            }
            List<String> cells =
                    Arrays.stream(candidate.split(Pattern.quote(String.valueOf(delimiter))))
                            .filter(cell -> !cell.isBlank())
                            .toList();
            long count = named.applyAsLong(cells);
            if (count < 2 || 2 * count <= cells.size()) {
                continue;
            }
            if (delimiter == ' ' && candidate.strip().contains("  ")) {
                return SqlState.BAD_COPY_FILE_FORMAT
                        .error(
                                "the columns on line "
                                        + line
                                        + " are lined up with spaces, and have no delimiter")
                        .withHint("Save the file as CSV.");
            }
            String shown =
                    delimiter == '\t'
                            ? "tab"
                            : delimiter < ' '
                                    ? String.format("$'\\x%02x'", (int) delimiter)
                                    : "'" + delimiter + "'";
            return SqlState.BAD_COPY_FILE_FORMAT
                    .error(
                            "the header seems to be on line "
                                    + line
                                    + ", with the delimiter "
                                    + shown)
                    .withHint(
                            "Give "
                                    + (line > firstLine ? "--skip " + (line - 1) + " and " : "")
                                    + "--delimiter "
                                    + shown
                                    + ".");
        }
        return null;
    }
}
