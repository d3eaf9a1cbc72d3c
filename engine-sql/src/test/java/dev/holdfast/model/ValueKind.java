package dev.holdfast.model;

import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The types of columns. The model knows only small integers, and each type spells them so that
 * order and equality carry over: n is n copies of a letter, the nth label, the last element of an
 * array, the member of an object, or the nth of a few ranges.
 */
enum ValueKind {
    SMALLINT("smallint", "#"),
    INTEGER("integer", "#"),
    BIGINT("bigint", "#"),
    DECIMAL("numeric(9,1)", "#"),
    DOMAIN("modest", "#"),
    TEXT("text", "'~'"),
    VARCHAR("varchar(5)", "'~'"),
    CHAR("char(5)", "'~'"),
    ENUM("grade", "'v#'"),
    DIGITS("digit[]", "'{-9,#}'"),
    WORDS("varchar(5)[]", "'{x,\"~\"}'"),
    JSON("json", "'{\"n\": #}'"),
    JSONB("jsonb", "'{\"n\": #}'"),
    RANGE("int4range", "");

    static final int MAX_LENGTH = 5;

    /**
     * What a database needs before it can have columns of every kind. The labels are made out of
     * order, so that their order is not that of their codes.
     */
    static final List<String> PRELUDE =
            List.of(
                    "CREATE EXTENSION btree_gist",
                    "CREATE DOMAIN digit AS integer CHECK (VALUE <= " + MAX_LENGTH + ")",
                    "CREATE DOMAIN small AS integer CHECK (VALUE <= " + MAX_LENGTH + ")",
                    "CREATE DOMAIN modest AS small",
                    "CREATE TYPE grade AS ENUM ('v1', 'v2', 'v4', 'v5')",
                    "ALTER TYPE grade ADD VALUE 'v3' AFTER 'v2'",
                    "ALTER TYPE grade ADD VALUE 'v0' BEFORE 'v1'");

    private static final List<String> RANGES =
            List.of("empty", "(,2)", "[1,4)", "[2,3)", "[3,5)", "[4,)");
    private static final List<Integer> POINTS =
            List.of(0, 0b000011, 0b001110, 0b000100, 0b011000, 0b110000);

    // An array is in braces as text, and in brackets as an Arrow list.
    private static final Pattern LETTERS = Pattern.compile("(é*) *|[{\\[]\"?x\"?,\"?(é*)\"?[}\\]]");
    private static final Pattern NUMBER =
            Pattern.compile("([-\\d.]+)|v(\\d)|[{\\[]-9,(-?\\d+)[}\\]]|\\{\"n\": (-?\\d+)}");

    final String sql;
    private final String spelling;

    ValueKind(String sql, String spelling) {
        this.sql = sql;
        this.spelling = spelling;
    }

    boolean isNumber() {
        return compareTo(DOMAIN) <= 0;
    }

    boolean isText() {
        return this == TEXT || this == VARCHAR || this == CHAR;
    }

    boolean isScalar() {
        return isNumber() || isText();
    }

    boolean hasEquality() {
        return this != JSON;
    }

    /** Whether PostgreSQL can have it in an exclusion constraint or a temporal key. */
    boolean suitsGist() {
        return isScalar() || this == ENUM || this == RANGE;
    }

    boolean isLike(ValueKind other) {
        return this == other || (isNumber() && other.isNumber()) || (isText() && other.isText());
    }

    /** PostgreSQL 19 fails in its own queries for a foreign key on an array of varchar. */
    boolean canReference(ValueKind parent) {
        return isLike(parent) && this != WORDS && (this != DECIMAL || parent == DECIMAL);
    }

    /** Whether it refuses what is over {@link #MAX_LENGTH}. */
    boolean isBounded() {
        return limitsLength() || this == DOMAIN || this == DIGITS;
    }

    boolean limitsLength() {
        return this == VARCHAR || this == CHAR || this == WORDS;
    }

    String literal(Integer value) {
        if (value == null) {
            return "NULL";
        }
        return this == RANGE
                ? "'" + RANGES.get(value) + "'"
                : spelling.replace("#", value.toString())
                        .replace("~", "é".repeat(Math.max(0, value)));
    }

    /** SQL for the number that a value of this kind stands for. A range has none. */
    String toNumber(String value) {
        return switch (this) {
            case TEXT, VARCHAR, CHAR -> "length(" + value + ")";
            case ENUM ->
                    "(CASE "
                            + value
                            + " WHEN 'v0' THEN 0 WHEN 'v1' THEN 1 WHEN 'v2' THEN 2 WHEN 'v3' THEN 3 WHEN 'v4' THEN 4 WHEN 'v5' THEN 5 END)";
            case DIGITS -> "(" + value + "[2])";
            case WORDS -> "length(" + value + "[2])";
            case JSON, JSONB -> "((" + value + " ->> 'n')::int)";
            default -> value;
        };
    }

    /** SQL for the array or object that stands for a number. */
    String fromNumber(String number) {
        return switch (this) {
            case DIGITS ->
                    "(CASE WHEN " + number + " IS NOT NULL THEN ARRAY[-9, " + number + "] END)";
            case WORDS ->
                    "(CASE WHEN "
                            + number
                            + " IS NOT NULL THEN ARRAY['x', repeat('é', "
                            + number
                            + ")] END)";
            default -> "(('{\"n\": ' || " + number + "::text || '}')::" + sql + ")";
        };
    }

    /** The points of a range, a bit for each. */
    static int points(int range) {
        return POINTS.get(range);
    }

    /** The value for a cell of any kind, as a database gives it. */
    static Integer read(Object cell) {
        if (cell == null) {
            return null;
        }
        String text = cell.toString();
        Matcher letters = LETTERS.matcher(text);
        Matcher number = NUMBER.matcher(text);
        if (letters.matches()) {
            return captured(letters).length();
        } else if (number.matches()) {
            return new BigDecimal(captured(number)).intValueExact();
        } else if (RANGES.contains(text)) {
            return RANGES.indexOf(text);
        }
        throw new AssertionError("no value is spelt " + text);
    }

    private static String captured(Matcher match) {
        return IntStream.rangeClosed(1, match.groupCount())
                .mapToObj(match::group)
                .filter(Objects::nonNull)
                .findFirst()
                .orElseThrow();
    }
}
