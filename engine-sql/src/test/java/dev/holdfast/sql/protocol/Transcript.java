package dev.holdfast.sql.protocol;

import static dev.holdfast.sql.protocol.WireClient.join;
import static dev.holdfast.sql.protocol.WireClient.message;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Messages as lines of text. A client's line starts with {@code >}, and a server's with {@code <}.
 *
 * <pre>
 * Query SQL                                  Describe S|P NAME
 * Parse NAME OID,OID SQL                     Execute PORTAL ROWS
 * Bind PORTAL NAME FORMAT,FORMAT VALUE...    Close S|P NAME
 * CopyData VALUE     CopyFail TEXT           Sync   Flush   CopyDone
 * </pre>
 *
 * A dash is an empty name or list. A value is NULL, {@code x:} and the hex digits of its binary
 * form, or a text in which tabs and line ends are escaped.
 */
final class Transcript {
    private static final int FIRST_USER_OID = 10_000;

    private Transcript() {}

    /** The message of a client's line, without its mark. */
    static byte[] encode(String line) {
        String[] words = line.split(" ", -1);
        String rest = line.substring(Math.min(line.length(), words[0].length() + 1));
        return switch (words[0]) {
            case "Query" -> message('Q', rest);
            case "Parse" ->
                    message(
                            'P',
                            name(words[1]),
                            String.join(" ", List.of(words).subList(3, words.length)),
                            list(words[2], Integer::valueOf));
            case "Bind" -> bind(words);
            case "Describe", "Close" ->
                    message(words[0].charAt(0), (byte) words[1].charAt(0), name(words[2]));
            case "Execute" -> message('E', name(words[1]), Integer.valueOf(words[2]));
            case "Sync" -> message('S');
            case "Flush" -> message('H');
            case "CopyData" -> message('d', (Object) bytes(rest));
            case "CopyDone" -> message('c');
            case "CopyFail" -> message('f', rest);
            default -> throw new IllegalArgumentException(line);
        };
    }

    /**
     * A server's line, without its mark. It has what two servers must agree on, and so no wording.
     */
    static String show(WireClient.Reply reply) {
        ByteBuffer body = reply.body().rewind();
        return switch (reply.type()) {
            case '1' -> "ParseComplete";
            case '2' -> "BindComplete";
            case '3' -> "CloseComplete";
            case 'n' -> "NoData";
            case 's' -> "PortalSuspended";
            case 'I' -> "EmptyQuery";
            case 'c' -> "CopyDone";
            case 'Z' -> "Ready " + (char) body.get();
            case 'C' -> "Complete " + reply.text();
            case 'S' -> "Status " + reply.text() + "=" + reply.text();
            case 'E', 'N' -> report(reply.fields());
            case 't' -> "Parameters" + repeat(body.getShort(), () -> oid(body.getInt()));
            case 'T' -> "Columns" + repeat(body.getShort(), () -> column(reply));
            case 'D' ->
                    "Row "
                            + reply.values().stream()
                                    .map(Transcript::value)
                                    .collect(Collectors.joining("|"));
            case 'G', 'H' ->
                    (reply.type() == 'G' ? "CopyIn " : "CopyOut ")
                            + body.get()
                            + repeat(body.getShort(), () -> String.valueOf(body.getShort()));
            case 'd' -> {
                byte[] data = new byte[body.remaining()];
                body.get(data);
                yield "CopyData " + value(data);
            }
            default -> "Message " + reply.type();
        };
    }

    private static byte[] bind(String[] words) {
        List<String> values = List.of(words).subList(4, words.length);
        return message(
                'B',
                name(words[1]),
                name(words[2]),
                (short) values.size(),
                join(
                        values.stream()
                                .map(value -> (short) (value.startsWith("x:") ? 1 : 0))
                                .toArray()),
                (short) values.size(),
                join(
                        values.stream()
                                .map(
                                        value ->
                                                value.equals("NULL")
                                                        ? join(-1)
                                                        : join(bytes(value).length, bytes(value)))
                                .toArray()),
                list(words[3], Short::valueOf));
    }

    private static String name(String word) {
        return word.equals("-") ? "" : word;
    }

    private static byte[] list(String word, Function<String, Object> number) {
        Object[] numbers =
                word.equals("-")
                        ? new Object[0]
                        : Arrays.stream(word.split(",", -1)).map(number).toArray();
        return join((short) numbers.length, join(numbers));
    }

    private static byte[] bytes(String value) {
        return value.startsWith("x:")
                ? HexFormat.of().parseHex(value.substring(2))
                : WireClient.utf8(value.replace("\\t", "\t").replace("\\n", "\n"));
    }

    private static String value(byte[] bytes) {
        if (bytes == null) {
            return "NULL";
        }
        String text = new String(bytes, StandardCharsets.UTF_8);
        boolean printable =
                !text.isEmpty()
                        && text.chars()
                                .noneMatch(c -> c == 0xFFFD || (c < ' ' && c != '\t' && c != '\n'));
        return printable
                ? text.replace("\t", "\\t").replace("\n", "\\n")
                : "x:" + HexFormat.of().formatHex(bytes);
    }

    private static String report(Map<Character, String> fields) {
        StringBuilder line = new StringBuilder(fields.get('V') + " " + fields.get('C'));
        for (String field :
                List.of("s schema", "t table", "c column", "d datatype", "n constraint")) {
            if (fields.containsKey(field.charAt(0))) {
                line.append(field.substring(1)).append('=').append(fields.get(field.charAt(0)));
            }
        }
        return line.toString();
    }

    /**
     * Name, type, length, modifier; then the column's number if it is a table's, and whether it is
     * binary.
     */
    private static String column(WireClient.Reply reply) {
        ByteBuffer body = reply.body();
        String name = reply.text();
        boolean ofTable = body.getInt() != 0;
        short number = body.getShort();
        return name
                + ":"
                + oid(body.getInt())
                + ":"
                + body.getShort()
                + ":"
                + body.getInt()
                + (ofTable ? "@" + number : "")
                + (body.getShort() == 1 ? ":binary" : "");
    }

    private static String oid(int oid) {
        return oid < FIRST_USER_OID ? String.valueOf(oid) : "user";
    }

    private static String repeat(int count, Supplier<String> item) {
        return Stream.generate(item)
                .limit(count)
                .map(text -> " " + text)
                .collect(Collectors.joining());
    }
}
