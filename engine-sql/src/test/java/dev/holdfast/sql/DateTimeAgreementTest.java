package dev.holdfast.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.Postgres;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Gives generated dates, times, zones and intervals to PostgreSQL too, and compares values and
 * SQLSTATEs.
 */
class DateTimeAgreementTest {
    private static final int CASES = Boolean.getBoolean("holdfast.long") ? 20_000 : 1000;

    /** Lets PostgreSQL answer all the cases in one statement. */
    private static final String ANSWER =
            """
            CREATE FUNCTION answer(expression text) RETURNS text LANGUAGE plpgsql AS $$
            DECLARE result text;
            BEGIN
                EXECUTE 'SELECT (' || expression || ')::text' INTO result;
                RETURN result;
            EXCEPTION WHEN OTHERS THEN RETURN 'error ' || SQLSTATE;
            END $$""";

    private final DateTimeSpellings spellings =
            new DateTimeSpellings(Long.getLong("holdfast.seed", 1));

    @ParameterizedTest
    @ValueSource(strings = {"UTC", "America/New_York", "Asia/Shanghai", "CET", "Europe/Moscow"})
    void onDatesAndTimestamps(String zone) throws SQLException {
        agree(
                zone,
                generate(
                        () ->
                                cast(
                                        spellings.timestamp(),
                                        spellings.pick("date timestamp timestamptz timestamptz"))));
    }

    @Test
    void onTimes() throws SQLException {
        agree("Europe/Dublin", generate(() -> cast(spellings.time(), "time")));
    }

    @Test
    void onIntervals() throws SQLException {
        agree("UTC", generate(() -> cast(spellings.interval(), "interval")));
        agree(
                "UTC",
                generate(
                        () ->
                                "interval '"
                                        + spellings.interval()
                                        + "' "
                                        + spellings
                                                .pick(
                                                        "year month day hour minute second(1) year_to_month day_to_hour hour_to_minute minute_to_second")
                                                .replace('_', ' ')));
    }

    @Test
    void onAtTimeZone() throws SQLException {
        agree(
                "UTC",
                generate(
                        () -> {
                            String zone =
                                    spellings.pick(
                                            "CET-1CEST,M3.5.0,M10.5.0/3 <+10>-10<+11>,M10.1.0,M4.1.0/3 a3b,J60,300 "
                                                    + spellings.zone()
                                                    + " "
                                                    + spellings.zone());
                            String moment =
                                    spellings.pick(
                                                    "2024-03-10 2024-03-31 2024-10-27 2024-11-03 2012-07-01 1995-01-15")
                                            + spellings.pick("T01:30 T02:30 T12:00");
                            return spellings.pick("a b c").equals("a")
                                    ? "date_trunc('day', "
                                            + cast(moment, "timestamptz")
                                            + ", '"
                                            + zone
                                            + "')"
                                    : cast(moment, spellings.pick("timestamp timestamptz"))
                                            + " AT TIME ZONE '"
                                            + zone
                                            + "'";
                        }));
    }

    @Test
    void onEveryAbbreviation() throws SQLException {
        List<String> cases = new ArrayList<>();
        try (Connection postgres = Postgres.emptyDatabase();
                ResultSet names =
                        postgres.createStatement()
                                .executeQuery("SELECT abbrev FROM pg_timezone_abbrevs")) {
            while (names.next()) {
                cases.add(cast("2012-07-01 12:00 " + names.getString(1), "timestamptz"));
                cases.add("timestamptz '1996-01-01' AT TIME ZONE '" + names.getString(1) + "'");
            }
        }
        agree("UTC", cases);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "EET",
                "wet",
                "MET",
                "EST",
                "hst",
                "PST8PDT",
                "UTC+3",
                "<+0545>-5:45",
                "+05:30",
                "-7"
            })
    void onSessionZones(String zone) throws SQLException {
        agree(
                zone,
                List.of(
                        "timestamptz '2024-07-01 12:00Z'",
                        "timestamptz '2024-01-01 12:00'",
                        "current_setting('timezone')"));
    }

    @Test
    void onCastsOfTheExtremes() throws SQLException {
        List<String> cases = new ArrayList<>();
        List<String> types =
                List.of("date", "time", "timestamp", "timestamptz", "timestamp(0)", "time(0)");
        for (String text :
                List.of(
                        "infinity",
                        "-infinity",
                        "epoch",
                        "2024-01-01 24:00",
                        "4714-11-24 12:00Z BC")) {
            for (String from : types) {
                for (String to : types) {
                    cases.add(cast(text, from) + "::" + to);
                    cases.add("ARRAY[" + cast(text, from) + "]::" + to + "[]");
                }
            }
        }
        agree("Etc/GMT-3", cases);
    }

    private static String cast(String text, String type) {
        return "'" + text + "'::" + type;
    }

    private static List<String> generate(Supplier<String> expression) {
        return Stream.generate(expression).limit(CASES).toList();
    }

    private static void agree(String zone, List<String> expressions) throws SQLException {
        List<String> differences = new ArrayList<>();
        try (Connection theirs = Postgres.emptyDatabase();
                Connection ours = DriverManager.getConnection("jdbc:holdfast:mem:");
                Statement statement = ours.createStatement()) {
            statement.execute("SET TIME ZONE '" + zone + "'");
            theirs.createStatement().execute("SET TIME ZONE '" + zone + "'; " + ANSWER);
            PreparedStatement ask = theirs.prepareStatement("SELECT e, answer(e) FROM unnest(?) e");
            ask.setArray(1, theirs.createArrayOf("text", expressions.toArray()));
            ResultSet answers = ask.executeQuery();
            int compared = 0;
            for (; answers.next(); compared++) {
                String answer = answer(statement, answers.getString(1));
                if (!Objects.equals(answer, answers.getString(2))) {
                    differences.add(
                            answers.getString(1)
                                    + " is "
                                    + answer
                                    + ", not "
                                    + answers.getString(2));
                }
            }
            assertThat(compared).isPositive().isEqualTo(expressions.size());
        }
        assertThat(differences)
                .withFailMessage(
                        () ->
                                differences.size()
                                        + " differ in "
                                        + zone
                                        + ":\n"
                                        + String.join(
                                                "\n",
                                                differences.subList(
                                                        0, Math.min(15, differences.size()))))
                .isEmpty();
    }

    private static String answer(Statement statement, String expression) {
        try (ResultSet row = statement.executeQuery("SELECT (" + expression + ")::text")) {
            row.next();
            return row.getString(1);
        } catch (SQLException e) {
            return "error " + e.getSQLState();
        }
    }
}
