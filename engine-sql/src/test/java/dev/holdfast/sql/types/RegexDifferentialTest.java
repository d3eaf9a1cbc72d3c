package dev.holdfast.sql.types;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.catalog.text.Literals;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Postgres;
import dev.holdfast.testing.Sql;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Generated patterns and texts, against a real PostgreSQL. */
class RegexDifferentialTest {
    private static final int PATTERNS = Boolean.getBoolean("holdfast.long") ? 20_000 : 600;
    private static final List<String> ATOMS =
            List.of(
                    "a", "a", "b", "b", "c", ".", "[ab]", "[^a]", "\\w", "\\W", "[\\Sb]", "é", " ",
                    "B");
    private static final List<String> ANCHORS = List.of("^", "$", "\\m", "\\M", "\\y", "\\Y");
    private static final List<String> QUANTIFIERS =
            List.of("*", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{1,2}?", "{1,1}", "{0}");
    private static final List<String> OPENINGS =
            List.of("(", "(", "(", "(", "(?:", "(?=", "(?!", "(?<=", "(?<!");
    private static final List<String> FLAGS = List.of("", "", "", "i", "n", "p", "w");

    /** The collation gives PostgreSQL the classes of Unicode. */
    private static final String QUERY =
            "SELECT concat_ws(' | ', t ~ p, regexp_match(t, p, f), regexp_replace(t, p, '<\\1,\\&>', 'g' || f), regexp_split_to_array(t, p, f)) FROM (SELECT %s::text %s AS t, %s::text AS p, %s::text AS f) s";

    private final Random random = new Random(14);
    private int groups;

    @Test
    void everyFunctionGivesWhatPostgresGives() throws SQLException {
        List<String> differences = new ArrayList<>();
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
                Sql sql = Sql.on(database);
                Connection postgres = Postgres.emptyDatabase();
                Statement statement = postgres.createStatement()) {
            statement.setEscapeProcessing(false);
            for (int i = 0; i < PATTERNS; i++) {
                groups = 0;
                String pattern = Literals.quote(pattern());
                String flags = Literals.quote(pick(FLAGS));
                for (int j = 0; j < 3; j++) {
                    String text = Literals.quote(text());
                    String ours = ours(sql, String.format(QUERY, text, "", pattern, flags));
                    String theirs =
                            theirs(
                                    statement,
                                    String.format(
                                            QUERY, text, "COLLATE pg_c_utf8", pattern, flags));
                    if (!ours.equals(theirs)) {
                        differences.add(
                                text + " ~ " + pattern + " " + flags + ": " + ours + " but "
                                        + theirs);
                    }
                }
            }
        }
        assertThat(differences).isEmpty();
    }

    private static String ours(Sql sql, String query) {
        try {
            return sql.row(query);
        } catch (SqlException e) {
            return e.state().code();
        }
    }

    private static String theirs(Statement statement, String query) {
        try (ResultSet result = statement.executeQuery(query)) {
            result.next();
            return result.getString(1).replace("\n", "\\n");
        } catch (SQLException e) {
            return e.getSQLState();
        }
    }

    /**
     * Once a back reference has failed, PostgreSQL can miss an empty match at the end of the text.
     * So such a pattern never matches the empty text here.
     */
    private String pattern() {
        String pattern = branches(2);
        return pattern.matches(".*\\\\\\d.*") ? "(?:" + pattern + ")." : pattern;
    }

    private String branches(int depth) {
        StringBuilder pattern = new StringBuilder();
        for (int pieces = 1 + random.nextInt(3); pieces > 0; pieces--) {
            pattern.append(piece(depth));
        }
        return random.nextInt(5) == 0 ? pattern + "|" + branches(depth) : pattern.toString();
    }

    private String piece(int depth) {
        int kind = random.nextInt(12);
        if (kind == 0) {
            return pick(ANCHORS);
        }
        String atom =
                kind < 3 && groups > 0
                        ? "\\" + (1 + random.nextInt(Math.min(9, groups)))
                        : pick(ATOMS);
        if (kind >= 8 && depth > 0) {
            String opening = pick(OPENINGS);
            atom = opening + branches(depth - 1) + ")";
            groups += opening.equals("(") ? 1 : 0;
            if (opening.length() > 1 && !opening.equals("(?:")) {
                return atom;
            }
        }
        return random.nextBoolean() ? atom : atom + pick(QUANTIFIERS);
    }

    private String text() {
        StringBuilder text = new StringBuilder();
        for (int length = random.nextInt(8); length > 0; length--) {
            text.append(pick(List.of("a", "a", "a", "b", "b", "c", " ", "é", "A", "\n")));
        }
        return text.toString();
    }

    private String pick(List<String> options) {
        return options.get(random.nextInt(options.size()));
    }
}
