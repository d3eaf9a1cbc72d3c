package dev.holdfast.exec.load.infer;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** What the names of a table and its columns say about keys. A name is a list of singular words. */
final class NameHints {
    /** How well a column's name points to a key, from worst to best. */
    enum Match {
        NONE,
        SAME_KEY_NAME,
        NAMES_TABLE
    }

    private static final Pattern GAP =
            Pattern.compile(
                    "[^\\p{L}\\p{N}]+|(?<=\\p{Ll})(?=\\p{Lu})|(?<=\\p{Lu})(?=\\p{Lu}\\p{Ll}{2})");
    private static final Set<String> IDENTIFIERS =
            Set.of(
                    "id", "key", "code", "cd", "no", "nr", "num", "number", "uuid", "guid", "pk",
                    "fk", "sk", "ref", "sku");
    private static final Set<String> POSITIONS =
            Set.of(
                    "sequence",
                    "seq",
                    "line",
                    "linenumber",
                    "position",
                    "pos",
                    "index",
                    "version",
                    "rank");
    private static final Set<String> TABLE_PREFIXES = Set.of("tbl", "dim", "fact", "stg", "raw");

    private final List<String> table;
    private final List<List<String>> columns;

    NameHints(DraftTable draft) {
        List<String> own = words(draft.name);
        this.table =
                own.size() > 1 && TABLE_PREFIXES.contains(own.get(0))
                        ? own.subList(1, own.size())
                        : own;
        List<List<String>> all = draft.columns.stream().map(column -> words(column.name)).toList();
        // As in o_orderkey and o_custkey.
        boolean prefixed =
                all.size() > 1
                        && all.stream()
                                .allMatch(
                                        name ->
                                                name.size() > 1
                                                        && name.get(0).length() <= 2
                                                        && name.get(0).equals(all.get(0).get(0)));
        this.columns =
                prefixed ? all.stream().map(name -> name.subList(1, name.size())).toList() : all;
    }

    /** Whether it ends as identifiers do: {@code id}, {@code zone_code}, {@code custkey}. */
    boolean isIdentifier(int column) {
        String last = last(columns.get(column));
        return IDENTIFIERS.contains(last) || last.endsWith("key") || isOwnIdentifier(column);
    }

    /** Whether it numbers the rows of some group. */
    boolean isPosition(int column) {
        return columns.get(column).stream().anyMatch(POSITIONS::contains);
    }

    /** Whether it is {@code id}, or {@code order_id} in {@code orders}. */
    boolean isOwnIdentifier(int column) {
        String name = joined(columns.get(column));
        return name.equals("id")
                || (name.startsWith(joined(table))
                        && IDENTIFIERS.contains(name.substring(joined(table).length())));
    }

    /** Whether it is {@code name}, or {@code zone_name} in {@code zones}. */
    boolean isOwnName(int column) {
        String name = joined(columns.get(column));
        return name.equals("name") || name.equals(joined(table) + "name");
    }

    boolean isSameName(int column, NameHints other, int otherColumn) {
        return joined(columns.get(column)).equals(joined(other.columns.get(otherColumn)));
    }

    /** How a column points to the key of {@code parent}, which may be this table. */
    Match match(int column, NameHints parent, int key, boolean primary, boolean integer) {
        List<String> name = columns.get(column);
        List<String> keyName = parent.columns.get(key);
        String parentName = joined(parent.table);
        boolean toItself = equals(parent);
        if (endsWith(name, parentName + joined(keyName))
                || (primary
                        && (endsWith(name, parentName)
                                || IDENTIFIERS.stream()
                                        .anyMatch(word -> endsWith(name, parentName + word))))
                || (primary
                        && toItself
                        && name.contains("parent")
                        && (name.size() == 1 || isIdentifier(column) || !integer))) {
            return Match.NAMES_TABLE;
        }
        boolean specific = parent.isIdentifier(key) && !IDENTIFIERS.contains(joined(keyName));
        if (specific && endsWith(name, joined(keyName))) {
            return parent.isOwnIdentifier(key)
                    ? Match.NAMES_TABLE
                    : primary ? Match.SAME_KEY_NAME : Match.NONE;
        }
        return Match.NONE;
    }

    /**
     * Of {@code order} and {@code sales_order}, the longer is the one that {@code sales_order_id}
     * names.
     */
    int tableNameLength() {
        return joined(table).length();
    }

    private static boolean endsWith(List<String> name, String ending) {
        return IntStream.range(0, name.size())
                .anyMatch(from -> joined(name.subList(from, name.size())).equals(ending));
    }

    private static List<String> words(String name) {
        List<String> words =
                GAP.splitAsStream(name)
                        .filter(word -> !word.isEmpty())
                        .map(word -> singular(word.toLowerCase(Locale.ROOT)))
                        .toList();
        return words.isEmpty() ? List.of(name) : words;
    }

    /** It need not be English, as long as a word and its plural give the same. */
    private static String singular(String word) {
        if (word.length() <= 3 || IDENTIFIERS.contains(word) || POSITIONS.contains(word)) {
            return word;
        }
        return word.replaceFirst("^people$", "person")
                .replaceFirst("ies?$", "y")
                .replaceFirst("(?<=s|x|ch|sh)es?$|(?<![su])s$", "");
    }

    private static String last(List<String> words) {
        return words.get(words.size() - 1);
    }

    private static String joined(List<String> words) {
        return String.join("", words);
    }
}
