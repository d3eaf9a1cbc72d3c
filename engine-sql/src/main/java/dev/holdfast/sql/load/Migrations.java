package dev.holdfast.sql.load;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.load.delivery.Notice;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The scripts of a folder of migrations, in the order in which their tools apply them. */
final class Migrations {
    private record Migration(Path file, List<BigInteger> version, boolean baseline) {}

    private static final Pattern FLYWAY =
            Pattern.compile("([VB])(\\d+(?:[._]\\d+)*)(?:__.*)?\\.(?i:sql)");
    private static final Pattern DATED =
            Pattern.compile("^\\d{4}[-_]\\d\\d[-_]\\d\\d(?:[-_T]?\\d\\d[-_]?\\d\\d[-_]?\\d\\d)?");
    private static final Pattern NUMBERED = Pattern.compile("[Vv]?(\\d+(?:[._-]\\d+(?![^._-]))*)");
    private static final Pattern UNDO =
            Pattern.compile("U\\d[\\d._]*__.*|(?i:(?:.*\\.)?(?:down|undo|rollback)\\.sql)");

    private Migrations() {}

    /** Those with a version come first, and then Flyway's repeatable ones. */
    static List<Path> inOrder(Path folder, Consumer<Notice> notices) throws IOException {
        List<Migration> versioned = new ArrayList<>();
        List<Path> repeatable = new ArrayList<>();
        List<Path> others = new ArrayList<>();
        for (Path file : scripts(folder)) {
            String name = file.getFileName().toString();
            Matcher flyway = FLYWAY.matcher(name);
            List<BigInteger> version =
                    flyway.matches()
                            ? numbers(flyway.group(2))
                            : versionOf(folder.relativize(file));
            if (name.startsWith("R__")) {
                repeatable.add(file);
            } else if (version.isEmpty()) {
                others.add(file);
            } else {
                versioned.add(
                        new Migration(file, version, flyway.matches() && name.startsWith("B")));
            }
        }
        versioned.sort(
                ((Comparator<Migration>) Migrations::byVersion).thenComparing(Migration::baseline));
        repeatable.sort(Comparator.comparing(Path::getFileName));
        List<Path> ordered = new ArrayList<>(versioned.isEmpty() ? others : List.of());
        for (Migration migration : versioned) {
            if (migration.baseline) {
                // It stands for all that went before.
                ordered.clear();
            }
            ordered.add(migration.file);
        }
        for (Path file : versioned.isEmpty() ? List.<Path>of() : others) {
            notices.accept(
                    new Notice(
                            Notice.Kind.UNCHECKED_RULE,
                            null,
                            file.toString(),
                            List.of(),
                            "passed over, since it has no version; give it to --schema to run it"));
        }
        ordered.addAll(repeatable);
        if (ordered.isEmpty()) {
            throw SqlState.UNDEFINED_FILE.error("there are no SQL files in \"" + folder + "\"");
        }
        return ordered;
    }

    /** By their paths, without those that undo another. */
    private static List<Path> scripts(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            return files.filter(
                            file -> {
                                String name = String.valueOf(file.getFileName());
                                String paired = name.replaceFirst("(?<=[-_])down(?=\\.sql$)", "up");
                                return name.toLowerCase(Locale.ROOT).endsWith(".sql")
                                        && Files.isRegularFile(file)
                                        && !(File.separator + folder.relativize(file))
                                                .contains(File.separator + ".")
                                        && !UNDO.matcher(name).matches()
                                        && (paired.equals(name)
                                                || !Files.exists(file.resolveSibling(paired)));
                            })
                    .sorted()
                    .toList();
        } catch (UncheckedIOException e) {
            throw FileErrors.failed(
                    "read", folder.toString(), Objects.requireNonNull(e.getCause()));
        }
    }

    /**
     * The numbers that start the names of its folders and its own. A date and time are one number.
     */
    private static List<BigInteger> versionOf(Path relative) {
        List<BigInteger> version = new ArrayList<>();
        for (Path part : relative) {
            Matcher number =
                    NUMBERED.matcher(
                            DATED.matcher(part.toString())
                                    .replaceFirst(
                                            date ->
                                                    (date.group().replaceAll("\\D", "") + "000000")
                                                            .substring(0, 14)));
            if (number.lookingAt()) {
                version.addAll(numbers(number.group(1)));
            }
        }
        return version;
    }

    private static List<BigInteger> numbers(String version) {
        return Arrays.stream(version.split("[._-]", -1)).map(BigInteger::new).toList();
    }

    /** 1.2 is the same as 1.2.0, and comes before 1.10. */
    private static int byVersion(Migration left, Migration right) {
        int order = 0;
        for (int i = 0;
                order == 0 && i < Math.max(left.version.size(), right.version.size());
                i++) {
            order =
                    (i < left.version.size() ? left.version.get(i) : BigInteger.ZERO)
                            .compareTo(
                                    i < right.version.size()
                                            ? right.version.get(i)
                                            : BigInteger.ZERO);
        }
        return order;
    }
}
