package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.exec.io.codec.BlockCodec;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Folder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.stream.Stream;

/** Files from other writers, and a table to load them into. */
final class FormatSamples implements AutoCloseable {
    static final String PLAIN = "id int, name text";
    static final String PLAIN_ROWS = "1,Zoë\n2,\n3,longer than twelve bytes\n";
    static final String TYPES =
            "id int, d32 numeric(9, 2), d64 numeric, fixed int[], viewed int[], wide jsonb, words text[], record jsonb, lookup json, nothing date";

    final Folder folder = Folder.create();

    private final String database = folder.path("db");

    /** The bytes of some files of {@code resources/formats}, joined. */
    static byte[] sample(String... names) {
        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        for (String name : names) {
            try (InputStream in = FormatSamples.class.getResourceAsStream("/formats/" + name)) {
                in.transferTo(joined);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return joined.toByteArray();
    }

    static byte[] join(byte[]... parts) {
        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        Arrays.stream(parts).forEach(joined::writeBytes);
        return joined.toByteArray();
    }

    static byte[] gzip(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        return BlockCodec.gzip().compress(bytes, 0, bytes.length);
    }

    void table(String columns) {
        sql("DROP TABLE IF EXISTS t; CREATE TABLE t (" + columns + ")");
    }

    /** Empties the table and loads a file whose name says nothing of its format. */
    Cli load(byte[] bytes, String... options) {
        sql("DELETE FROM t");
        return Cli.run(
                Stream.concat(
                                Stream.of("load", database, "t", folder.write("data", bytes)),
                                Stream.of(options))
                        .toArray(String[]::new));
    }

    /** The table's rows as CSV after a load that rejects none. */
    String loaded(byte[] bytes, String... options) {
        Cli result = load(bytes, options);
        assertThat(result.code()).as(result.out() + result.err()).isZero();
        return rows();
    }

    /** The error of a load that stops, names its file and stores nothing. */
    String refusal(byte[] bytes, String... options) {
        Cli result = load(bytes, options);
        assertThat(result.code()).as(result.out() + result.err()).isEqualTo(2);
        assertThat(result.err()).contains(folder.path("data"));
        assertThat(rows()).isEmpty();
        return result.err();
    }

    String rows() {
        return sql("SELECT * FROM t ORDER BY 1").replaceFirst(".*\n", "");
    }

    String sql(String statements) {
        Cli result = Cli.run("sql", database, "--format", "csv", "--raw", "-c", statements);
        assertThat(result.code()).as(result.err()).isZero();
        return result.out();
    }

    @Override
    public void close() {
        folder.close();
    }
}
