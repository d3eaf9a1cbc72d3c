package dev.holdfast.cli.load;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.format.FileFormat;
import dev.holdfast.exec.load.reject.RejectingLoad;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Folder;
import dev.holdfast.testing.Sql;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/**
 * What a load made of a file.
 *
 * @param rows those that were stored, as {@link Sql#rows} shows them
 * @param badLines the lines of the rejected rows
 * @param said the errors of those rows, or the one that stopped the load
 */
record LoadedFile(
        List<String> rows,
        List<Long> badLines,
        String said,
        boolean stopped,
        List<String> findings) {
    static LoadedFile of(String columns, String text, String... flags) {
        return of(columns, text.getBytes(StandardCharsets.UTF_8), flags);
    }

    static LoadedFile of(String columns, byte[] bytes, String... flags) {
        FormFlags parsed = new FormFlags();
        new CommandLine(parsed).setCaseInsensitiveEnumValuesAllowed(true).parseArgs(flags);
        parsed.validate();
        List<Long> badLines = new ArrayList<>();
        StringBuilder said = new StringBuilder();
        List<InputFile> opened = new ArrayList<>();
        try (Folder folder = Folder.create();
                SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
                Sql sql = Sql.on(database)) {
            ByteSource source = ByteSource.file(Path.of(folder.write("data", bytes)), "data");
            sql.run("CREATE TABLE t (" + columns + ")");
            boolean stopped = false;
            try {
                sql.session()
                        .execute(
                                binding -> {
                                    TableDef table = binding.table(new Name(null, "t"));
                                    InputFile file = new InputFile(source, table, parsed.options());
                                    opened.add(file);
                                    return new RejectingLoad(
                                            List.of(
                                                    new RejectingLoad.Source(
                                                            table,
                                                            context ->
                                                                    open(
                                                                            parsed.format(),
                                                                            file,
                                                                            context))),
                                            Long.MAX_VALUE,
                                            (tally, row) -> {
                                                badLines.add(row.line());
                                                row.errors()
                                                        .forEach(
                                                                error ->
                                                                        said.append(
                                                                                describe(error)));
                                            });
                                });
            } catch (SqlException e) {
                stopped = true;
                said.append(describe(e));
            }
            return new LoadedFile(
                    sql.rows("SELECT * FROM t"),
                    badLines,
                    said.toString(),
                    stopped,
                    opened.get(0).findings());
        }
    }

    /** The rows of a file that must have no bad ones. */
    List<String> allRows() {
        if (!said.isEmpty()) {
            throw new AssertionError(said);
        }
        return rows;
    }

    /** The error of a load that must have stopped. */
    String refusal() {
        if (!stopped) {
            throw new AssertionError("the load went on: " + rows.stream().limit(5).toList() + said);
        }
        return said;
    }

    private static RowReader open(
            @Nullable FileFormat format, InputFile file, ReadContext context) {
        return format == null
                ? FileFormat.opener(null).apply(file, context)
                : format.open(file, context);
    }

    private static String describe(SqlException error) {
        return error.getMessage() + " " + error.detail() + " " + error.hint() + "\n";
    }
}
