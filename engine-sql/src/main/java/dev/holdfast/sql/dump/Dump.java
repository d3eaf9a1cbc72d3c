package dev.holdfast.sql.dump;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.text.Literals;
import dev.holdfast.catalog.text.TableText;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.store.Counter;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.io.OutputRows;
import dev.holdfast.exec.io.csv.CopyText;
import dev.holdfast.exec.io.csv.Dialect;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.Scan;
import dev.holdfast.exec.write.WriteContext;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.List;

/**
 * Writes the schema and the rows as one snapshot sees them. Constraints follow the rows, so that
 * foreign keys may form cycles and NOT VALID ones may have rows that break them.
 */
public record Dump(OutputStream stream, boolean schemaOnly) implements Command {
    private static final CopyText COPY_FORMAT =
            new CopyText(
                    Dialect.standard(Dialect.Style.TEXT),
                    StandardCharsets.UTF_8,
                    0,
                    false,
                    field -> false,
                    field -> false,
                    field -> false);

    @Override
    public Result run(WriteContext context) {
        Catalog catalog = context.catalog().committed();
        CatalogScript schema = CatalogScript.of(catalog);
        try {
            // As one transaction, so that a dump which was cut short loads nothing.
            write(
                    List.of(
                            "SET client_encoding = 'UTF8'",
                            "SET standard_conforming_strings = on",
                            "SET search_path = public",
                            "BEGIN"));
            write(schema.beforeRows());
            if (!schemaOnly) {
                for (TableDef table : schema.own(TableDef.class)) {
                    writeRows(catalog.table(table.oid()), context);
                }
                write(
                        schema.own(SequenceDef.class).stream()
                                .sorted(
                                        Comparator.comparing(
                                                sequence -> sequence.qualifiedName().toFullSql()))
                                .map(sequence -> position(sequence, context))
                                .toList());
            }
            write(schema.afterRows());
            write(List.of("COMMIT"));
            stream.flush();
        } catch (IOException e) {
            throw FileErrors.failed("write", "the dump", e);
        }
        return Result.of("DUMP");
    }

    private void writeRows(TableDef table, WriteContext context) throws IOException {
        List<Integer> ids = table.writableColumns().stream().map(ColumnDef::id).toList();
        Plan rows =
                new Project(
                        new Scan(table, Expr.Constant.TRUE),
                        table.writableColumns().stream().<Expr>map(ColumnDef::reference).toList());
        print(
                "COPY "
                        + table.qualifiedName().toFullSql()
                        + (ids.isEmpty() ? "" : " " + TableText.names(table, ids))
                        + " FROM stdin;\n");
        try (QueryContext scan = context.forSubquery(List.of())) {
            COPY_FORMAT.write(
                    new OutputRows(table.columnNames(ids), rows.types(), rows.openAll(scan)::next),
                    stream,
                    scan);
        }
        print("\\.\n\n");
    }

    private static String position(SequenceDef sequence, WriteContext context) {
        Counter counter =
                context.transactionContext().store().structures().counter(sequence.storeId());
        synchronized (counter) {
            return "SELECT setval("
                    + Literals.quote(sequence.qualifiedName().toFullSql())
                    + ", "
                    + counter.value()
                    + ", "
                    + counter.isHandedOut()
                    + ")";
        }
    }

    private void write(List<String> statements) throws IOException {
        for (String statement : statements) {
            print(statement + (statement.endsWith("\n)") ? ";\n\n" : ";\n"));
        }
        if (!statements.isEmpty() && !statements.get(statements.size() - 1).endsWith("\n)")) {
            print("\n");
        }
    }

    private void print(String text) throws IOException {
        stream.write(text.getBytes(StandardCharsets.UTF_8));
    }
}
