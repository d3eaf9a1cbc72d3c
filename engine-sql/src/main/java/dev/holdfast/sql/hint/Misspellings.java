package dev.holdfast.sql.hint;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Points at a name that does not exist, and suggests the nearest one that does. */
public final class Misspellings {

    private Misspellings() {}

    /** Adds a place and a hint to the error, where it has none. */
    public static SqlException explain(SqlException error, String sql, Catalog catalog) {
        String name = error.name();
        if (name == null) {
            return error;
        }
        Vocabulary vocabulary = new Vocabulary(catalog);
        List<String> candidates =
                switch (error.state()) {
                    case UNDEFINED_TABLE -> vocabulary.relations();
                    case UNDEFINED_COLUMN -> vocabulary.columns(sql);
                    case UNDEFINED_FUNCTION -> vocabulary.functions();
                    case UNDEFINED_OBJECT -> vocabulary.constraints(sql);
                    case SYNTAX_ERROR -> Vocabulary.KEYWORDS;
                    default -> List.of();
                };
        if (error.offset() < 0 && !candidates.isEmpty()) {
            Vocabulary.names(sql).stream()
                    .filter(token -> token.text().equals(name))
                    .findFirst()
                    .ifPresent(token -> error.at(token.start()));
        }
        boolean keyword = error.state() == SqlState.SYNTAX_ERROR;
        String nearest = nearest(keyword ? name.toUpperCase(Locale.ROOT) : name, candidates);
        if (nearest != null
                && (error.hint() == null || error.state() == SqlState.UNDEFINED_FUNCTION)) {
            error.withHint("Did you mean " + (keyword ? nearest : Names.quote(nearest)) + "?");
        }
        return error;
    }

    /** Null if the name is itself a candidate, or if none is within an edit per three letters. */
    private static @Nullable String nearest(String name, List<String> candidates) {
        if (candidates.contains(name)) {
            return null;
        }
        String nearest = null;
        int least = name.length() / 3 + 1;
        for (String candidate : candidates) {
            if (Math.abs(candidate.length() - name.length()) < least) {
                int distance =
                        distance(name.toLowerCase(Locale.ROOT), candidate.toLowerCase(Locale.ROOT));
                if (distance < least) {
                    least = distance;
                    nearest = candidate;
                }
            }
        }
        return nearest;
    }

    /**
     * The fewest insertions, deletions, replacements and swaps of neighbours that turn one into the
     * other.
     */
    private static int distance(String from, String to) {
        int[][] edits = new int[from.length() + 1][to.length() + 1];
        for (int i = 0; i <= from.length(); i++) {
            for (int j = 0; j <= to.length(); j++) {
                if (i == 0 || j == 0) {
                    edits[i][j] = i + j;
                    continue;
                }
                int replaced =
                        edits[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                edits[i][j] = Math.min(replaced, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
                if (i > 1
                        && j > 1
                        && from.charAt(i - 1) == to.charAt(j - 2)
                        && from.charAt(i - 2) == to.charAt(j - 1)) {
                    edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
                }
            }
        }
        return edits[from.length()][to.length()];
    }
}
