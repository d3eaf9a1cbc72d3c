package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import java.util.regex.Pattern;

/** Values as text, in the forms that PostgreSQL reads and prints. */
public final class ValueText {
    private static final Pattern UUID_DIGITS =
            Pattern.compile("(?:\\p{XDigit}{4}-?){7}\\p{XDigit}{4}");

    /** One value may take a sixteenth of the heap, since working on it makes a few copies. */
    private static final long HEAP_VALUE_BYTES = Runtime.getRuntime().maxMemory() / 16;

    private static final long MAX_VALUE_BYTES = 1 << 30;

    private ValueText() {}

    /** Returns the size of a value that is about to be built, unless it is too large. */
    public static int checkedSize(long bytes) {
        if (bytes > MAX_VALUE_BYTES) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED
                    .error("a value of " + bytes + " bytes is too long")
                    .withDetail("The limit is 1 GB.");
        }
        if (bytes > HEAP_VALUE_BYTES) {
            throw SqlState.OUT_OF_MEMORY
                    .error("out of memory")
                    .withDetail(
                            "A value of "
                                    + bytes
                                    + " bytes needs more than a sixteenth of the JVM's heap.")
                    .withHint("Give the JVM a larger heap.");
        }
        return (int) bytes;
    }

    /** Reads a value of the type's kind. The type's length or precision is not applied. */
    public static Object parse(SqlType type, String text, ZoneId zone) {
        return switch (type.kind()) {
            case BOOLEAN -> parseBoolean(text);
            case SMALLINT ->
                    (int) NumberText.parseInteger(text, TypeKind.SMALLINT, Short.MAX_VALUE);
            case INTEGER ->
                    (int) NumberText.parseInteger(text, TypeKind.INTEGER, Integer.MAX_VALUE);
            case BIGINT -> NumberText.parseInteger(text, TypeKind.BIGINT, Long.MAX_VALUE);
            case NUMERIC -> NumberText.parseNumeric(text);
            case REAL -> (float) NumberText.parseFloat(text, TypeKind.REAL);
            case DOUBLE -> NumberText.parseFloat(text, TypeKind.DOUBLE);
            case TEXT, VARCHAR, CHAR, UNKNOWN -> checkedText(text);
            case BYTEA -> parseBytes(text);
            case DATE -> DateTimeText.parseDate(DateTimeText.withClockWords(text, zone));
            case TIME -> DateTimeText.parseTime(DateTimeText.withClockWords(text, zone));
            case TIMESTAMP ->
                    DateTimeText.parseTimestamp(DateTimeText.withClockWords(text, zone), null);
            case TIMESTAMPTZ ->
                    DateTimeText.parseTimestamp(DateTimeText.withClockWords(text, zone), zone);
            case INTERVAL -> IntervalText.parse(text, IntervalFields.of(type));
            case UUID -> parseUuid(text);
            case JSON -> JsonText.checked(text);
            case JSONB -> JsonText.format(JsonText.parse(text));
            case INT4RANGE, INT8RANGE, NUMRANGE, DATERANGE, TSRANGE, TSTZRANGE ->
                    RangeText.parse(type, text, zone);
            case ARRAY -> ArrayText.parse(type, text, zone);
            case ENUM -> Objects.requireNonNull(type.enumeration()).parse(text);
            case REGCLASS ->
                    throw SqlState.FEATURE_NOT_SUPPORTED.error(
                            "a regclass must be written as a literal or cast from an OID");
        };
    }

    public static String format(SqlType type, Object value, ZoneId zone) {
        return switch (type.kind()) {
            case BOOLEAN,
                    SMALLINT,
                    INTEGER,
                    BIGINT,
                    TEXT,
                    VARCHAR,
                    CHAR,
                    UNKNOWN,
                    UUID,
                    JSON,
                    JSONB,
                    ENUM,
                    REGCLASS ->
                    value.toString();
            case INT4RANGE, INT8RANGE, NUMRANGE, DATERANGE, TSRANGE, TSTZRANGE ->
                    RangeText.format(type, (Range) value, zone);
            case ARRAY -> ArrayText.format(type, value, zone);
            case NUMERIC -> ((BigDecimal) value).toPlainString();
            case REAL, DOUBLE ->
                    NumberText.formatFloat(((Number) value).doubleValue(), type.kind());
            case BYTEA -> "\\x" + HexFormat.of().formatHex((byte[]) value);
            case DATE -> DateTimeText.formatDate((Integer) value);
            case TIME -> DateTimeText.formatTime((Long) value);
            case TIMESTAMP -> DateTimeText.formatTimestamp((Long) value, null);
            case TIMESTAMPTZ -> DateTimeText.formatTimestamp((Long) value, zone);
            case INTERVAL -> IntervalText.format((Interval) value);
        };
    }

    /** Refuses what UTF-8 text cannot hold: NUL, and half of a surrogate pair. */
    public static String checkedText(String text) {
        for (int i = 0; i < text.length(); i++) {
            char unit = text.charAt(i);
            if (unit == 0) {
                throw SqlState.CHARACTER_NOT_IN_REPERTOIRE.error(
                        "invalid byte sequence for encoding \"UTF8\": 0x00");
            }
            if (Character.isSurrogate(unit) && Character.isBmpCodePoint(text.codePointAt(i++))) {
                throw SqlState.CHARACTER_NOT_IN_REPERTOIRE.error(
                        "text holds an unpaired surrogate, U+"
                                + HexFormat.of().withUpperCase().toHexDigits(unit));
            }
        }
        return text;
    }

    static SqlException invalid(TypeKind kind, String text) {
        return SqlState.INVALID_TEXT_REPRESENTATION.error(
                "invalid input syntax for type " + kind.sqlName() + ": \"" + text + "\"");
    }

    private static boolean parseBoolean(String text) {
        String word = text.trim().toLowerCase(Locale.ROOT);
        if (!word.isEmpty()) {
            if ("true".startsWith(word)
                    || "yes".startsWith(word)
                    || word.equals("on")
                    || word.equals("1")) {
                return true;
            }
            if ("false".startsWith(word)
                    || "no".startsWith(word)
                    || word.equals("of")
                    || word.equals("off")
                    || word.equals("0")) {
                return false;
            }
        }
        throw invalid(TypeKind.BOOLEAN, text);
    }

    private static UUID parseUuid(String text) {
        String body =
                text.startsWith("{") && text.endsWith("}")
                        ? text.substring(1, text.length() - 1)
                        : text;
        if (!UUID_DIGITS.matcher(body).matches()) {
            throw invalid(TypeKind.UUID, text);
        }
        String digits = body.replace("-", "");
        return new UUID(
                HexFormat.fromHexDigitsToLong(digits, 0, 16),
                HexFormat.fromHexDigitsToLong(digits, 16, 32));
    }

    private static byte[] parseBytes(String text) {
        if (text.startsWith("\\x")) {
            try {
                return HexFormat.of().parseHex(text.substring(2).replaceAll("\\s", ""));
            } catch (IllegalArgumentException e) {
                throw SqlState.INVALID_PARAMETER_VALUE.error(
                        "invalid hexadecimal data: \"" + text + "\"");
            }
        }
        // One char per byte, so that escapes can be matched while other bytes pass through.
        String source =
                new String(text.getBytes(StandardCharsets.UTF_8), StandardCharsets.ISO_8859_1);
        ByteBuffer bytes = ByteBuffer.allocate(source.length());
        int at = 0;
        while (at < source.length()) {
            if (source.charAt(at) != '\\') {
                bytes.put((byte) source.charAt(at++));
            } else if (source.startsWith("\\\\", at)) {
                bytes.put((byte) '\\');
                at += 2;
            } else if (at + 4 <= source.length()
                    && source.substring(at + 1, at + 4).matches("[0-3][0-7][0-7]")) {
                bytes.put((byte) Integer.parseInt(source, at + 1, at + 4, 8));
                at += 4;
            } else {
                throw invalid(TypeKind.BYTEA, text);
            }
        }
        return Arrays.copyOf(bytes.array(), bytes.position());
    }
}
