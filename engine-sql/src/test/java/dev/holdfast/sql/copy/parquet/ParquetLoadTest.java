package dev.holdfast.sql.copy.parquet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.parquet.ParquetInput;
import dev.holdfast.exec.io.parquet.RowGroupReader;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Findings;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Parquet in the commands, and the reader's ways into the middle of a file. */
class ParquetLoadTest extends ParquetFixture {
    private static final String MANY_COLUMNS = "id int, note text, tags int[]";
    private static final String MANY_ROWS =
            "SELECT i AS id, CASE WHEN i % 3 > 0 THEN 'n' || i END AS note, CASE WHEN i % 1000 = 0 THEN ARRAY[i, -i] END AS tags FROM generate_series(1, 140000) i";

    @Test
    void aBadValueIsABadRowWhoseRejectKeepsIt() {
        String file =
                write(
                        "SELECT * FROM (VALUES (1, 9.99::numeric(12, 2), '2024-01-01', '\\x61'::bytea), (2, 100::numeric(12, 2), '2024-01-01', '\\x61'), "
                                + "(3, 1::numeric(12, 2), 'soon', '\\x61'), (1, 1::numeric(12, 2), NULL, NULL), (5, 1::numeric(12, 2), NULL, '\\xff')) v(\"Order ID\", price, day, note)");
        String schema =
                folder.write(
                        "schema.sql",
                        "CREATE TABLE t (order_id bigint PRIMARY KEY, price numeric(4, 2), day date, note text)");
        assertThat(Findings.of("check", schema, folder.root().toString()).violations())
                .containsExactlyInAnyOrder("t 2 22003", "t 3 22007", "t 4 t_pkey", "t 5 22021");

        Cli.run("sql", folder.path("db"), "-f", schema);
        assertThat(
                        Cli.withInput(
                                        folder.bytes(file),
                                        "load",
                                        folder.path("db"),
                                        "t",
                                        "-",
                                        "--rejects",
                                        folder.path("bad.csv"))
                                .code())
                .isZero();
        assertThat(folder.read("bad.csv"))
                .contains("\n2,100.00,2024-01-01,a,2,", "\n3,1.00,soon,a,3,");
    }

    @Test
    void aFieldThatNoColumnNeedsIsNeverRead() {
        String bytes =
                new String(
                        folder.bytes(write("SELECT 1 AS a, 'rope' AS b")),
                        StandardCharsets.ISO_8859_1);
        assertThat(
                        read(
                                "a int",
                                folder.write(
                                        "t.parquet",
                                        bytes.replace("rope", "hope")
                                                .getBytes(StandardCharsets.ISO_8859_1))))
                .containsExactly("1");
    }

    @Test
    void aFieldOfTheWrongTypeIsRefused() {
        byte[] bytes = folder.bytes(write("SELECT true AS a, ARRAY[1] AS b"));
        assertThat(refusal("a date, b int[]", bytes))
                .hasMessageEndingWith(
                        "column \"a\" is of type date but the field is of type boolean");
        assertThat(refusal("a boolean, b int", bytes))
                .hasMessageEndingWith("column \"b\" is of type integer but the field is a list");
        assertThat(
                        sql.error(
                                        "COPY (SELECT 1, 2) TO '"
                                                + folder.path("twice")
                                                + "' (FORMAT parquet)")
                                .state())
                .isEqualTo(SqlState.DUPLICATE_COLUMN);
    }

    @Test
    void textThatStartsLikeTheSignatureIsText() {
        assertThat(
                        Findings.of(
                                        "check",
                                        folder.write("schema.sql", "CREATE TABLE t (parent int)"),
                                        folder.write("t.csv", "PARENT\r\n1\r\n"))
                                .accepted())
                .isEqualTo(1);
    }

    @Test
    void rowGroupsArriveInOrderAndAnyRowCanBeReadAgain() {
        String file = write(MANY_ROWS);
        table(MANY_COLUMNS + ", CHECK (id <> 135000)");
        assertThat(sql.error(copy(file)).detail()).contains("135000");
        table(MANY_COLUMNS + ", line int GENERATED ALWAYS AS IDENTITY");
        sql.run(copy(file));
        assertThat(
                        sql.row(
                                "SELECT count(*), count(note), count(tags) FROM t WHERE line = id AND coalesce(note = 'n' || id, true)"))
                .isEqualTo("140000|93334|140");

        sql.session()
                .execute(
                        binding ->
                                context -> {
                                    InputFile source =
                                            new InputFile(
                                                    ByteSource.file(Path.of(file), file),
                                                    binding.table(new Name(null, "t")),
                                                    FormOptions.NONE);
                                    ParquetInput input = new ParquetInput(source, context.arena());
                                    assertThat(input.rowGroups()).isEqualTo(2);
                                    RowGroupReader reader =
                                            new RowGroupReader(
                                                    input,
                                                    input.columns(),
                                                    1,
                                                    context,
                                                    context.arena());
                                    Batch values = reader.newBatch(context.arena());
                                    for (int id :
                                            List.of(
                                                    2, 3, 32_769, 70_000, 131_072, 131_073, 140_000,
                                                    1, 5_000)) {
                                        reader.seek(id - 1);
                                        InputBatch row = reader.read(values, 1);
                                        assertThat(row.line(0)).isEqualTo(id);
                                        assertThat(row.fields(0))
                                                .containsExactly(
                                                        "" + id,
                                                        id % 3 > 0 ? "n" + id : null,
                                                        id % 1000 == 0
                                                                ? "{" + id + ",-" + id + "}"
                                                                : null);
                                    }
                                    return new Result("COPY", 0, null);
                                });
    }
}
