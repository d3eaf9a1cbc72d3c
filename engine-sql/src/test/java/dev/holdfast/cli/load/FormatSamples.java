package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.exec.io.codec.BlockCodec;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Folder;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/** Files from other writers, and a table to load them into. */
final class FormatSamples implements AutoCloseable {
    static final String PLAIN = "id int, name text";
    static final String PLAIN_ROWS = "1,Zoë\n2,\n3,longer than twelve bytes\n";
    static final String TYPES =
            "id int, d32 numeric(9, 2), d64 numeric, fixed int[], viewed int[], wide jsonb, words text[], record jsonb, lookup json, nothing date";

    static final String SHEET =
            "id int, name text, price numeric, day date, seen timestamp, starts time, takes interval, ok boolean";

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
        byte[] bytes = utf8(text);
        return BlockCodec.gzip().compress(bytes, 0, bytes.length);
    }

    static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    /** An archive with the entries whose names contain {@code part} changed. */
    static byte[] repack(byte[] archive, String part, UnaryOperator<byte[]> change) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipInputStream in = new ZipInputStream(new ByteArrayInputStream(archive));
                ZipOutputStream out = new ZipOutputStream(bytes)) {
            for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
                out.putNextEntry(new ZipEntry(entry.getName()));
                out.write(
                        entry.getName().contains(part)
                                ? change.apply(in.readAllBytes())
                                : in.readAllBytes());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** The report of a load that keeps the good rows. */
    String rejections(byte[] bytes, String... options) {
        Cli result =
                load(
                        bytes,
                        Stream.concat(
                                        Stream.of("--rejects", folder.path("rejects.csv")),
                                        Stream.of(options))
                                .toArray(String[]::new));
        assertThat(result.code()).as(result.err()).isZero();
        return new String(folder.bytes("rejects.csv"), StandardCharsets.UTF_8)
                + result.out()
                + result.err();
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
