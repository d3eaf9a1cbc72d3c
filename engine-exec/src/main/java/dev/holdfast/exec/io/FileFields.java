package dev.holdfast.exec.io;

import dev.holdfast.core.type.SqlType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The fields that a file has, as far as that can be told without a table.
 *
 * @param named false if the file has no header, and the names are made up
 */
public record FileFields(List<Field> fields, boolean named) {
    /** {@code type} is null if the format declares none. */
    public record Field(String name, @Nullable SqlType type) {}

    private static final Pattern FIGURE = Pattern.compile("\\s*-?\\d[\\d\\s.,:/+TZ-]*");
    private static final Pattern YEAR = Pattern.compile("\\s*(?:19|20)\\d\\d\\s*");

    public static FileFields untyped(Collection<String> names) {
        return new FileFields(names.stream().map(name -> new Field(name, null)).toList(), true);
    }

    /**
     * Finds the header among the top rows of a text or a sheet. It is the first that fills more
     * than half as many cells as the fullest, or as many as the usual row. A row as wide just above
     * it, with its last cell filled, is a header with blanks. The row is data if it has a number or
     * a date, other than a run of years.
     *
     * @param header what the user has said, or null
     */
    public static FileFields ofTopRows(List<List<String>> rows, @Nullable Boolean header) {
        if (rows.isEmpty()) {
            return untyped(List.of());
        }
        long[] counts = rows.stream().mapToLong(FileFields::filled).sorted().toArray();
        long enough = Math.min(counts[counts.length / 2], counts[counts.length - 1] / 2 + 1);
        int place = 0;
        while (filled(rows.get(place)) < enough) {
            place++;
        }
        // A header with many blanks is as wide as its rows, and a title seldom has a cell at its
        // far end.
        while (place > 0 && isSparseHeader(rows.get(place - 1), rows.get(place).size())) {
            place--;
        }
        List<String> first = rows.get(place);
        if (header != null ? header : !isData(first)) {
            return untyped(first);
        }
        List<Field> numbered = new ArrayList<>();
        while (numbered.size() < first.size()) {
            numbered.add(new Field("column" + (numbered.size() + 1), null));
        }
        return new FileFields(numbered, false);
    }

    private static long filled(List<String> row) {
        return row.stream().filter(cell -> !cell.isBlank()).count();
    }

    private static boolean isSparseHeader(List<String> row, int width) {
        return row.size() == width && filled(row) > 1 && !row.get(width - 1).isBlank();
    }

    private static boolean isData(List<String> row) {
        List<String> figures = row.stream().filter(FIGURE.asMatchPredicate()).toList();
        boolean years =
                figures.size() > 1
                        && figures.size() < row.size()
                        && figures.stream().allMatch(YEAR.asMatchPredicate())
                        && figures.equals(figures.stream().distinct().sorted().toList());
        return !figures.isEmpty() && !years;
    }
}
