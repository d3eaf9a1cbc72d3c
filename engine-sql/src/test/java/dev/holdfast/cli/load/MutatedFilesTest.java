package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Folder;
import dev.holdfast.testing.Sql;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class MutatedFilesTest {
    private static final String SCHEMA =
            "CREATE TABLE t (id int PRIMARY KEY, name varchar(12), price numeric(8, 2), born date, seen timestamptz, ok boolean, size float8, tags text[])";
    private static final String ROWS =
            "INSERT INTO t VALUES (1, E'Zoë \"Z\",\\n\\\\', 1234.5, '2024-03-15', '2024-03-15 10:00:00.5+01', true, 1.125, '{a,b}'), (2, '', NULL, NULL, NULL, false, -2e30, NULL)";
    private static final byte[] TELLING =
            "\"\\,;\t|\r\n\0 .-/:019Nx".getBytes(StandardCharsets.US_ASCII);
    private static final Map<String, String> FORMS =
            new TreeMap<>(
                    Map.of(
                            "t.csv",
                            "FORMAT csv, HEADER",
                            "t.csv.gz",
                            "FORMAT csv, HEADER",
                            "t.txt",
                            "FORMAT text",
                            "t.tsv",
                            "FORMAT csv, HEADER, ENCODING 'UTF-16LE'",
                            "t.arrow",
                            "FORMAT arrow",
                            "t.arrows",
                            "FORMAT arrow_stream"));

    @Property(tries = 2, seed = "6", shrinking = ShrinkingMode.OFF)
    void aDamagedFileGivesRowsOrACleanError(@ForAll long seed) {
        Random random = new Random(seed);
        try (Folder folder = Folder.create();
                SqlDatabase database = SqlDatabase.inMemory(64 << 20);
                Sql sql = Sql.on(database)) {
            String schema = folder.write("schema.sql", SCHEMA);
            sql.run(SCHEMA + ";" + ROWS);
            FORMS.forEach(
                    (name, options) -> {
                        sql.run("COPY t TO '" + folder.path(name) + "' (" + options + ")");
                        byte[] whole = folder.bytes(name);
                        for (int round = 0;
                                round < (Boolean.getBoolean("holdfast.long") ? 1500 : 30);
                                round++) {
                            String file = folder.write(name, mutate(whole, random));
                            Cli checked = Cli.run("check", schema, file, "--memory", "64m");
                            assertThat(checked.err())
                                    .as("check of %s, round %d", name, round)
                                    .doesNotContain("XX000", "ERROR 53200: out of memory");
                            assertThat(checked.code() == 2)
                                    .isEqualTo(checked.err().contains("ERROR "));
                            copy(sql, "COPY t FROM '" + file + "' (" + options + ")");
                        }
                    });
        }
    }

    private static void copy(Sql sql, String statement) {
        sql.run("BEGIN; DELETE FROM t");
        try {
            assertThat(Long.toString(sql.run(statement).count()))
                    .isEqualTo(sql.row("SELECT count(*) FROM t"));
        } catch (SqlException e) {
            assertThat(e.state().code()).doesNotStartWith("XX");
        }
        sql.run("ROLLBACK");
    }

    static byte[] mutate(byte[] whole, Random random) {
        byte[] bytes = whole;
        for (int count = 1 + random.nextInt(3); count > 0 && bytes.length > 0; count--) {
            int at = random.nextInt(bytes.length);
            int kind = random.nextInt(8);
            ByteArrayOutputStream changed = new ByteArrayOutputStream();
            changed.write(bytes, 0, at);
            if (kind > 1) {
                changed.write(
                        random.nextBoolean()
                                ? TELLING[random.nextInt(TELLING.length)]
                                : random.nextInt(256));
            }
            int rest = kind == 0 ? bytes.length : kind == 2 ? at : at + 1;
            changed.write(bytes, rest, bytes.length - rest);
            bytes = changed.toByteArray();
        }
        return bytes;
    }
}
