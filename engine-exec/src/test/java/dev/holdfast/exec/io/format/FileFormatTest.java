package dev.holdfast.exec.io.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.page.PageCache;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.VectorPool;
import dev.holdfast.exec.expr.function.Sequences;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.OutputRows;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.detect.RejectsFile;
import dev.holdfast.exec.io.ipc.IpcWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.function.BiFunction;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Formats read and write with nothing but memory: no store, transaction or statement. */
class FileFormatTest {
    private static final List<ColumnDef> COLUMNS =
            List.of(
                    new ColumnDef(0, "id", SqlType.INTEGER, null, ColumnDef.Identity.NONE),
                    new ColumnDef(1, "name", SqlType.TEXT, null, ColumnDef.Identity.NONE));
    private static final TableDef TABLE =
            new TableDef(
                    1,
                    new QualifiedName(QualifiedName.PUBLIC, "t"),
                    1,
                    2,
                    COLUMNS,
                    List.of(),
                    List.of());

    @TempDir Path folder;
    private final PageCache memory = new PageCache(null, 1 << 26);
    private final VectorPool pool = new VectorPool(memory);
    private final Arena arena = pool.arena();
    private final ReadContext context = new BareContext(arena, pool);

    @AfterEach
    void free() {
        arena.close();
        pool.close();
        memory.close();
    }

    @Test
    void textIsTheFormatOfAFileWithNoSignature() throws IOException {
        InputFile file = file("name;id\nAda;1\n".getBytes(UTF_8));
        assertThat(rows(FileFormat.opener(null).apply(file, context))).containsExactly("2: 1 Ada");
        assertThat(file.findings()).containsExactly("UTF-8", "semicolons", "header on line 1");
    }

    @Test
    void aNamedFormatIsNotSecondGuessed() throws IOException {
        byte[] tabs = "id\tname\n1\t\\N\n".getBytes(UTF_8);
        assertThat(rows(FileFormat.opener(null).apply(file(tabs), context)))
                .containsExactly("2: 1 null");
        assertThat(rows(FileFormat.TEXT.open(file(tabs), context))).containsExactly("2: 1 null");
        assertThat(rows(FileFormat.CSV.open(file(tabs), context))).containsExactly("2: 1 \\N");
        SqlException error = refusal(FileFormat.ARROW, tabs);
        assertThat(error).hasMessage("\"data\" is not an Arrow file or stream");
        assertThat(error.name()).isEqualTo("data");
    }

    @Test
    void arrowFilesAndStreamsAreToldByTheirContentAlsoWhenGzipped() throws IOException {
        for (boolean asFile : List.of(true, false)) {
            for (boolean gzipped : List.of(true, false)) {
                ByteArrayOutputStream bytes = new ByteArrayOutputStream();
                try (OutputStream out = gzipped ? new GZIPOutputStream(bytes) : bytes) {
                    new IpcWriter(asFile).write(oneRow(), out, context);
                }
                InputFile file = file(bytes.toByteArray());
                assertThat(rows(FileFormat.opener(null).apply(file, context)))
                        .containsExactly("1: 7 Ada");
                assertThat(file.findings()).containsExactly("Arrow");
            }
        }
    }

    @Test
    void aFileOfRejectedRowsReadsBackWithoutItsOwnColumns() throws IOException {
        StringWriter text = new StringWriter();
        new RejectsFile(text, List.of("id", "name"), false)
                .add(List.of("3", "=1+1"), null, 9, List.of("a", "b"));
        assertThat(text.toString()).isEqualTo("id,name,_line,_violations\n3,'=1+1,9,\"a | b\"\n");
        InputFile file = file(text.toString().getBytes(UTF_8));
        assertThat(rows(FileFormat.opener(null).apply(file, context))).containsExactly("2: 3 =1+1");
    }

    /** Files with the same first line differ here in all else that detection looks at. */
    @Test
    void aFileIsReadAsItWouldBeAloneWhateverFileCameBefore() throws IOException {
        List<String> tops =
                List.of(
                        "id,name",
                        "\uFEFFname;id",
                        "id\tname",
                        "id, name",
                        "\"id\",\"name\"",
                        "id,name,x",
                        "id,x",
                        "name",
                        "id,\"name",
                        "# id,name",
                        "sep=;",
                        "1,a",
                        "");
        List<String> rests =
                List.of(
                        "",
                        "\n1,a\n",
                        "\r\n1,a,\n2,b,\n",
                        "\ra;1\r",
                        "\n1, a\n",
                        "\nid,name\n1,a\n",
                        "\nid;name\n1;a\n",
                        "\n1\t\\N\n",
                        "\n1\ta\\tb\n",
                        "\nx\"\n1,\u00E9\n");
        for (String top : tops) {
            List<InputFile> files = new ArrayList<>();
            for (String rest : rests) {
                for (String name : List.of("data", "data.tsv")) {
                    Path path = Files.writeString(folder.resolve("f" + files.size()), top + rest);
                    files.add(new InputFile(ByteSource.file(path, name), TABLE, FormOptions.NONE));
                }
            }
            for (InputFile file : files) {
                String alone = outcome(FileFormat.opener(null), file);
                for (InputFile before : files) {
                    BiFunction<InputFile, ReadContext, RowReader> opener = FileFormat.opener(null);
                    outcome(opener, before);
                    assertThat(outcome(opener, file)).isEqualTo(alone);
                }
            }
        }
    }

    @Test
    void aDataFileHasTheExtensionOfSomeFormat() {
        assertThat(List.of("a.csv", "d/a.TSV.gz", "a.txt", "a.arrows", "a.feather"))
                .allMatch(FileFormat::isDataFile);
        assertThat(List.of("csv", "a.gz", "a.sql", "a.csv.bak", "a.csv/b"))
                .noneMatch(FileFormat::isDataFile);
    }

    /** All that a new reading of a file gives, or its error. */
    private String outcome(BiFunction<InputFile, ReadContext, RowReader> opener, InputFile like) {
        InputFile file =
                new InputFile(
                        like.source(),
                        TABLE,
                        like.options(),
                        null,
                        List.of(),
                        new ArrayList<>(),
                        new ArrayList<>(),
                        new HashSet<>());
        StringBuilder text = new StringBuilder();
        try (Arena own = pool.arena();
                RowReader reader = opener.apply(file, new BareContext(own, pool))) {
            text.append(reader.columns());
            for (InputBatch batch = reader.next(); batch != null; batch = reader.next()) {
                for (int row = 0; row < batch.values().size(); row++) {
                    text.append(batch.line(row)).append(batch.fields(row));
                }
                text.append(batch.faults().size());
            }
        } catch (SqlException e) {
            text.append(e.getMessage());
        }
        return text.append(file.findings()).append(file.passedOver()).toString();
    }

    private OutputRows oneRow() {
        Batch batch = new Batch(2);
        batch.put(0, arena.vector(SqlType.INTEGER));
        batch.put(1, arena.vector(SqlType.TEXT));
        batch.column(0).setLong(0, 7);
        batch.column(1).set(0, "Ada");
        return new OutputRows(
                List.of("id", "name"),
                List.of(SqlType.INTEGER, SqlType.TEXT),
                new ArrayDeque<>(List.of(batch.resize(1)))::poll);
    }

    private InputFile file(byte[] bytes) throws IOException {
        return new InputFile(
                ByteSource.file(Files.write(folder.resolve("data"), bytes), "data"),
                TABLE,
                FormOptions.NONE);
    }

    private SqlException refusal(FileFormat format, byte[] bytes) {
        return catchThrowableOfType(
                SqlException.class, () -> rows(format.open(file(bytes), context)));
    }

    /** Each row's line, id and name. */
    private static List<String> rows(RowReader reader) {
        List<String> rows = new ArrayList<>();
        try (reader) {
            for (InputBatch batch = reader.next(); batch != null; batch = reader.next()) {
                assertThat(batch.faults()).isEmpty();
                for (int row = 0; row < batch.values().size(); row++) {
                    String text = batch.line(row) + ":";
                    for (ColumnDef column : COLUMNS) {
                        text +=
                                " "
                                        + batch.values()
                                                .column(reader.columns().indexOf(column))
                                                .get(row);
                    }
                    rows.add(text);
                }
            }
        }
        return rows;
    }

    private record BareContext(Arena arena, VectorPool vectors) implements ReadContext {
        @Override
        public ZoneId zone() {
            return ZoneOffset.UTC;
        }

        @Override
        public void checkInterrupts() {}

        @Override
        public long transactionTime() {
            throw new UnsupportedOperationException();
        }

        @Override
        public long statementTime() {
            throw new UnsupportedOperationException();
        }

        @Override
        public Object parameter(int number) {
            throw new UnsupportedOperationException();
        }

        @Override
        public Sequences sequences() {
            throw new UnsupportedOperationException();
        }

        @Override
        public Catalog catalog() {
            throw new UnsupportedOperationException();
        }

        @Override
        public Object valueOf(Expr expr) {
            throw new UnsupportedOperationException();
        }
    }
}
