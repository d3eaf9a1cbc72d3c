package dev.holdfast.cli;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.sql.hint.Vocabulary;
import dev.holdfast.sql.lex.Token;
import java.io.File;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** What Tab offers in the shell. */
final class ShellCompletions {
    private static final List<String> COMMANDS =
            List.of("\\d", "\\dt", "\\i", "\\ir", "\\timing", "\\q", "\\?");
    private static final Set<String> BEFORE_TABLE =
            Set.of(
                    "from",
                    "join",
                    "into",
                    "update",
                    "table",
                    "references",
                    "truncate",
                    "describe",
                    "copy");

    private ShellCompletions() {}

    /** The words that could stand at {@code start}, of which the user has typed {@code word}. */
    static List<String> at(String input, int start, String word, Catalog catalog) {
        String before = input.substring(0, start);
        if (word.startsWith("\\")) {
            return COMMANDS;
        } else if (before.startsWith("\\i")) {
            return files(word);
        }
        Vocabulary vocabulary = new Vocabulary(catalog);
        List<Token> names = Vocabulary.names(before);
        Token last = names.isEmpty() ? null : names.get(names.size() - 1);
        if (before.startsWith("\\d")
                || (last != null
                        && BEFORE_TABLE.contains(last.text())
                        && before.substring(last.end()).isBlank())) {
            return vocabulary.relations().stream()
                    .filter(name -> !name.startsWith("pg_") || word.startsWith("pg"))
                    .map(Names::quote)
                    .toList();
        }
        boolean lower = !word.isEmpty() && Character.isLowerCase(word.charAt(0));
        Stream<String> keywords =
                Vocabulary.KEYWORDS.stream()
                        .map(keyword -> lower ? keyword.toLowerCase(Locale.ROOT) : keyword);
        Stream<String> columns = vocabulary.columns(input).stream().map(Names::quote);
        if (last == null) {
            return keywords.toList();
        }
        return word.isEmpty() || before.endsWith(".")
                ? columns.toList()
                : Stream.concat(columns, keywords).distinct().toList();
    }

    private static List<String> files(String typed) {
        String directory = typed.substring(0, typed.lastIndexOf('/') + 1);
        File[] files = new File(directory.isEmpty() ? "." : directory).listFiles();
        return files == null
                ? List.of()
                : Arrays.stream(files)
                        .map(file -> directory + file.getName() + (file.isDirectory() ? "/" : ""))
                        .toList();
    }
}
