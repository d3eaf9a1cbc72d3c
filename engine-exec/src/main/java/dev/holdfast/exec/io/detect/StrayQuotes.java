package dev.holdfast.exec.io.detect;

import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.io.csv.Dialect;
import dev.holdfast.exec.io.csv.FileColumn;
import dev.holdfast.exec.io.csv.Records;
import dev.holdfast.exec.io.csv.RowLayout;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Finds rows that a stray quote has merged. A quote that starts a field, as in {@code "Untitled},
 * runs on to the next one, and takes the rows between them for its text.
 */
final class StrayQuotes {
    private static final Pattern LINE_END = Pattern.compile("\\r\\n?|\\n");

    private final RowLayout layout;
    private final String delimiter;

    /** Whether a space after a delimiter shows that it is the punctuation of a sentence. */
    private final boolean spaceShowsProse;

    StrayQuotes(RowLayout layout, Dialect dialect) {
        this.layout = layout;
        this.delimiter = String.valueOf((char) dialect.delimiter());
        this.spaceShowsProse =
                dialect.delimiter() != '\t' && dialect.style() != Dialect.Style.PADDED;
    }

    /** The number of lines of a row if they look like whole rows, but for one in ten; else 0. */
    int mergedRows(Records records, int row) {
        List<List<String>> lines = new ArrayList<>();
        List<String> cells = new ArrayList<>();
        for (String field : records.texts(row)) {
            String[] parts = LINE_END.split(field, -1);
            if (parts.length == 1) {
                cells.add(field);
                continue;
            }
            if (spaceShowsProse
                    && field.contains(delimiter)
                    && !field.replace(delimiter + " ", "").contains(delimiter)) {
                return 0;
            }
            for (int i = 0; i < parts.length; i++) {
                if (i > 0 && !parts[i].isEmpty()) {
                    lines.add(cells);
                    cells = new ArrayList<>();
                }
                if (i == 0 || !parts[i].isEmpty()) {
                    cells.addAll(List.of(parts[i].split(Pattern.quote(delimiter), -1)));
                }
            }
        }
        lines.add(cells);
        long misfits = lines.stream().filter(line -> !looksLikeRow(line)).count();
        return lines.size() > 1 && misfits * 10 <= lines.size() ? lines.size() : 0;
    }

    private boolean looksLikeRow(List<String> cells) {
        int excess = cells.size() - layout.names().size();
        if (excess < 0 || excess > layout.emptyTail()) {
            return false;
        }
        for (FileColumn column : layout.columns()) {
            TypeKind kind = column.column().type().kind();
            String cell = cells.get(column.field());
            if ((kind.isNumber() || DateNotation.applies(kind)) && !mayBeFigure(cell)) {
                return false;
            }
        }
        return true;
    }

    /** Whether a cell is a NULL, or has few letters for its digits. */
    private static boolean mayBeFigure(String cell) {
        return cell.isBlank()
                || LocalNotation.isNullWord(cell)
                || cell.chars().filter(Character::isDigit).count() * 2
                        > cell.chars().filter(Character::isLetter).count();
    }
}
