package dev.holdfast.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * A file of statements and what they must give, in blocks that blank lines part. A block starts
 * with {@code statement ok}, {@code statement count N}, {@code statement error SQLSTATE [NAME]} or
 * {@code query [rowsort]}; a query's rows follow a line of {@code ----}. A block of the one word
 * {@code restart} closes the database and opens it again.
 *
 * <p>{@code NAME:} before the first line runs a block on a connection of that name. With {@code
 * NAME: blocked} the statement must wait for another transaction, and the script goes on. It must
 * still be waiting until the block before {@code NAME: resumes}, which checks its outcome. {@code
 * NAME: cancel} cancels it.
 */
public final class SltScript {
    private record Block(int line, List<String> lines) {}

    private final Path file;
    private final List<Block> blocks = new ArrayList<>();

    public SltScript(Path file) throws IOException {
        this.file = file;
        List<String> lines = Files.readAllLines(file);
        Block current = null;
        for (int i = 0; i < lines.size(); i++) {
            if (lines.get(i).isBlank()) {
                current = null;
            } else if (current != null) {
                current.lines.add(lines.get(i));
            } else if (!lines.get(i).startsWith("#")) {
                current = new Block(i + 1, new ArrayList<>(List.of(lines.get(i))));
                blocks.add(current);
            }
        }
    }

    /**
     * Runs the script on a database in {@code directory}, and fails with every block that went
     * wrong.
     */
    public void run(Path directory) {
        run(() -> SltDatabase.embedded(directory));
    }

    /** The same, with what opens the database, at the start and at each {@code restart}. */
    public void run(Supplier<SltDatabase> opener) {
        List<String> failures = new ArrayList<>();
        SltDatabase database = opener.get();
        try {
            SltDatabase.Client sql = database.connect();
            Interleaving named = new Interleaving(database);
            for (Block block : blocks) {
                if (block.lines.equals(List.of("restart"))) {
                    database.close();
                    database = opener.get();
                    sql = database.connect();
                    named = new Interleaving(database);
                    continue;
                }
                try {
                    if (block.lines.get(0).matches("\\w+: .*")) {
                        step(block.lines, named);
                    } else {
                        named.requireStillBlocked();
                        check(block.lines, sql);
                    }
                } catch (SqlException | AssertionError e) {
                    failures.add(
                            file.getFileName()
                                    + ":"
                                    + block.line
                                    + ": "
                                    + block.lines.get(Math.min(1, block.lines.size() - 1))
                                    + "\n    "
                                    + (e instanceof SqlException error ? error.code() + " " : "")
                                    + e.getMessage());
                }
            }
            assertThat(named.anyBlocked()).as("a statement never resumes: %s", failures).isFalse();
        } finally {
            database.close();
        }
        if (!failures.isEmpty()) {
            throw new AssertionError(String.join("\n", failures));
        }
    }

    private static void step(List<String> lines, Interleaving named) {
        String[] header = lines.get(0).split(": ", 2);
        if (header[1].equals("resumes")) {
            named.resume(header[0]);
            return;
        }
        named.requireStillBlocked();
        List<String> plain = new ArrayList<>(lines);
        plain.set(0, header[1].replaceFirst("^blocked ", ""));
        if (header[1].equals("cancel")) {
            named.connection(header[0]).cancel();
        } else if (header[1].startsWith("blocked ")) {
            named.block(header[0], sql -> check(plain, sql));
        } else {
            check(plain, named.connection(header[0]));
        }
    }

    private static void check(List<String> lines, SltDatabase.Client sql) {
        String[] header = lines.get(0).split(" ", 4);
        int divider = lines.contains("----") ? lines.indexOf("----") : lines.size();
        String text = String.join("\n", lines.subList(1, divider));
        if (header[0].equals("query")) {
            List<String> expected =
                    lines.subList(Math.min(divider + 1, lines.size()), lines.size());
            if (header.length > 1) {
                assertThat(sql.run(text).rows()).containsExactlyInAnyOrderElementsOf(expected);
            } else {
                assertThat(sql.run(text).rows()).isEqualTo(expected);
            }
        } else if (header[1].equals("error")) {
            checkError(header, text, sql);
        } else if (header[1].equals("count")) {
            assertThat(sql.run(text).count()).isEqualTo(Long.parseLong(header[2]));
        } else {
            assertThat(lines.get(0)).isEqualTo("statement ok");
            sql.run(text);
        }
    }

    private static void checkError(String[] header, String text, SltDatabase.Client sql) {
        try {
            sql.run(text);
        } catch (SqlException error) {
            assertThat(error.code()).as(error.getMessage()).isEqualTo(header[2]);
            if (header.length > 3) {
                assertThat(error.getMessage()).contains('"' + header[3] + '"');
            }
            return;
        }
        throw new AssertionError("succeeded, but should fail with " + header[2]);
    }
}
