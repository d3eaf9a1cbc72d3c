package dev.holdfast.exec.io.csv;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A row with too many fields in a file of rejected rows. Its first fields fill the columns, and the
 * whole row is quoted among its violations, so that the file stays a rectangle. Cut short so, the
 * row might pass every rule with values in the wrong columns. So it is refused until it is changed.
 */
public final class LongRows {
    private static final String MARK = "The whole row was: ";

    private LongRows() {}

    /** What ends the violations of a row with these fields. */
    public static String quote(List<@Nullable String> fields) {
        return MARK + join(fields);
    }

    /**
     * The error of a row that is as it was cut, or null. Its violations are the last hidden field.
     */
    static @Nullable SqlException unchanged(Records records, int row, RowLayout layout) {
        String violations = records.text(row, layout.hidden().length() - 1);
        int at = violations == null ? -1 : violations.indexOf(MARK);
        if (violations == null || at < 0) {
            return null;
        }
        List<@Nullable String> cells = new ArrayList<>();
        records.texts(row)
                .subList(0, layout.names().size())
                .forEach(cell -> cells.add(Formulas.unguard(cell)));
        if (!violations.startsWith(quote(layout.withoutHidden(cells)) + ",", at)) {
            return null;
        }
        return SqlState.BAD_COPY_FILE_FORMAT
                .error("the row had too many fields, and is unchanged")
                .withDetail(violations.substring(at))
                .withHint(
                        "Correct its fields. If they are right as they are, empty its _violations.");
    }

    private static String join(List<@Nullable String> fields) {
        return fields.stream()
                .map(field -> field == null ? "" : field)
                .collect(Collectors.joining(","));
    }
}
