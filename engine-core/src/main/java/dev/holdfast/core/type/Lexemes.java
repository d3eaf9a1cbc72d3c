package dev.holdfast.core.type;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The content of a tsvector: its lexemes in order, each with its positions and their weights from A
 * to D.
 */
public final class Lexemes {
    public static final int MAX_LEXEME_BYTES = 2046;
    private static final int MAX_POSITION = 16_383;
    private static final int MAX_POSITIONS = 255;
    private static final Pattern POSITION = Pattern.compile("[:,](\\d{1,9})([a-dA-D]?)");

    private final Map<String, NavigableMap<Integer, Character>> entries =
            new TreeMap<>(
                    (left, right) ->
                            Arrays.compareUnsigned(
                                    left.getBytes(StandardCharsets.UTF_8),
                                    right.getBytes(StandardCharsets.UTF_8)));

    public static Lexemes parse(String text) {
        Lexemes all = new Lexemes();
        Matcher position = POSITION.matcher(text);
        for (int at = 0, steps = 0; at < text.length(); at++) {
            steps = Cancellation.checkAfter(steps + 1);
            if (Character.isWhitespace(text.charAt(at))) {
                continue;
            }
            StringBuilder word = new StringBuilder();
            at = readWord(text, at, word);
            String lexeme = word.toString();
            if (lexeme.getBytes(StandardCharsets.UTF_8).length > MAX_LEXEME_BYTES) {
                throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                        "word is too long (max " + MAX_LEXEME_BYTES + " bytes)");
            }
            all.positions(lexeme);
            for (; position.region(at, text.length()).lookingAt(); at = position.end()) {
                int number = Integer.parseInt(position.group(1));
                if (number == 0) {
                    throw malformed(text);
                }
                all.add(
                        lexeme,
                        number,
                        (position.group(2).toUpperCase(Locale.ROOT) + "D").charAt(0));
            }
            if (lexeme.isEmpty()
                    || (at < text.length() && !Character.isWhitespace(text.charAt(at)))) {
                throw malformed(text);
            }
        }
        return all;
    }

    /** Returns where the word ends. */
    private static int readWord(String text, int start, StringBuilder word) {
        boolean quoted = text.charAt(start) == '\'';
        int at = quoted ? start + 1 : start;
        for (; at < text.length(); at++) {
            char next = text.charAt(at);
            if (next == '\\' || (quoted && text.startsWith("''", at))) {
                if (++at == text.length()) {
                    throw malformed(text);
                }
            } else if (quoted
                    ? next == '\''
                    : Character.isWhitespace(next) || (next == ':' && at > start)) {
                return quoted ? at + 1 : at;
            }
            word.append(text.charAt(at));
        }
        if (quoted) {
            throw malformed(text);
        }
        return at;
    }

    public int size() {
        return entries.size();
    }

    /** Adds a lexeme that may have no position. */
    public void add(String lexeme) {
        positions(lexeme);
    }

    /** Gives each lexeme in order, with the weight of each of its positions. */
    public void forEach(BiConsumer<String, Map<Integer, Character>> action) {
        entries.forEach(action);
    }

    /** A position that comes twice keeps its stronger weight. */
    public void add(String lexeme, int position, char weight) {
        NavigableMap<Integer, Character> positions = positions(lexeme);
        positions.merge(
                Math.min(position, MAX_POSITION),
                weight,
                (old, other) -> old < other ? old : other);
        if (positions.size() > MAX_POSITIONS) {
            positions.pollLastEntry();
        }
    }

    /** Adds the others behind its own last position. */
    public Lexemes append(Lexemes others) {
        int last =
                entries.values().stream()
                        .mapToInt(positions -> positions.isEmpty() ? 0 : positions.lastKey())
                        .max()
                        .orElse(0);
        others.entries.forEach(
                (lexeme, positions) -> {
                    positions(lexeme);
                    positions.forEach((position, weight) -> add(lexeme, last + position, weight));
                });
        return this;
    }

    public Lexemes setWeight(char weight) {
        entries.values().forEach(positions -> positions.replaceAll((position, old) -> weight));
        return this;
    }

    public Lexemes strip() {
        entries.values().forEach(Map::clear);
        return this;
    }

    @Override
    public String toString() {
        StringJoiner text = new StringJoiner(" ");
        entries.forEach(
                (lexeme, positions) -> {
                    StringJoiner list = new StringJoiner(",", ":", "").setEmptyValue("");
                    positions.forEach(
                            (position, weight) ->
                                    list.add(position + (weight == 'D' ? "" : weight.toString())));
                    text.add("'" + lexeme.replace("\\", "\\\\").replace("'", "''") + "'" + list);
                });
        return text.toString();
    }

    private NavigableMap<Integer, Character> positions(String lexeme) {
        return entries.computeIfAbsent(lexeme, absent -> new TreeMap<>());
    }

    private static SqlException malformed(String text) {
        return SqlState.SYNTAX_ERROR.error("syntax error in tsvector: \"" + text + "\"");
    }
}
