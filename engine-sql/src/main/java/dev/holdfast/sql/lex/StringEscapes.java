package dev.holdfast.sql.lex;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ValueText;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The backslash escapes of {@code E'...'} strings. Octal and hex ones are bytes of UTF-8. */
final class StringEscapes {
    private static final Pattern ESCAPE =
            Pattern.compile(
                    "''|\\\\(?:([0-7]{1,3})|x(\\p{XDigit}{1,2})|((?:u\\p{XDigit}{4})(?:\\\\u\\p{XDigit}{4})*+)|U(000\\p{XDigit}{5}|0010\\p{XDigit}{4})|(.))",
                    Pattern.DOTALL);

    private StringEscapes() {}

    static String decode(String body) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        int copied = 0;
        for (Matcher escape = ESCAPE.matcher(body); escape.find(); copied = escape.end()) {
            bytes.writeBytes(
                    body.substring(copied, escape.start()).getBytes(StandardCharsets.UTF_8));
            if (escape.group(1) != null) {
                bytes.write(Integer.parseInt(escape.group(1), 8));
            } else if (escape.group(2) != null) {
                bytes.write(Integer.parseInt(escape.group(2), 16));
            } else {
                bytes.writeBytes(
                        ValueText.checkedText(characters(escape)).getBytes(StandardCharsets.UTF_8));
            }
        }
        bytes.writeBytes(body.substring(copied).getBytes(StandardCharsets.UTF_8));
        try {
            return StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes.toByteArray()))
                    .toString();
        } catch (CharacterCodingException e) {
            throw SqlState.CHARACTER_NOT_IN_REPERTOIRE.error(
                    "invalid byte sequence for encoding \"UTF8\"");
        }
    }

    /** The escapes of {@code U&'...'}, which are code points. */
    static String decodeUnicode(String text) {
        return Pattern.compile("\\\\(?:\\\\|\\p{XDigit}{4}|\\+(?:0\\p{XDigit}|10)\\p{XDigit}{4})?")
                .matcher(text)
                .replaceAll(
                        escape -> {
                            String code = escape.group().substring(1);
                            if (code.isEmpty()) {
                                throw SqlState.SYNTAX_ERROR.error("invalid Unicode escape");
                            }
                            return Matcher.quoteReplacement(
                                    code.equals("\\")
                                            ? code
                                            : Character.toString(Integer.parseInt(code, 16)));
                        });
    }

    private static String characters(Matcher escape) {
        if (escape.group(3) != null) {
            return new String(
                    HexFormat.of().parseHex(escape.group(3).replaceAll("[\\\\u]", "")),
                    StandardCharsets.UTF_16BE);
        }
        if (escape.group(4) != null) {
            return Character.toString(Integer.parseInt(escape.group(4), 16));
        }
        return switch (Objects.requireNonNullElse(escape.group(5), "'")) {
            case "b" -> "\b";
            case "f" -> "\f";
            case "n" -> "\n";
            case "r" -> "\r";
            case "t" -> "\t";
            case "u", "U" -> throw SqlState.INVALID_ESCAPE_SEQUENCE.error("invalid Unicode escape");
            default -> Objects.requireNonNullElse(escape.group(5), "'");
        };
    }
}
