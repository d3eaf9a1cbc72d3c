package dev.holdfast.sql.dump;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.system.ObjectNames;
import dev.holdfast.catalog.text.Literals;
import dev.holdfast.catalog.text.RelationLabels;
import dev.holdfast.catalog.text.TableText;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.store.Counter;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.rule.IndexExpressionEnforcer;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.io.OutputRows;
import dev.holdfast.exec.io.csv.CopyText;
import dev.holdfast.exec.io.csv.Dialect;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.Scan;
import dev.holdfast.exec.write.WriteContext;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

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
                for (TableDef table : schema.storingTables()) {
                    if (!CatalogScript.holdsRelations(table)) {
                        writeRows(catalog.table(table.oid()), context);
                    }
                }
                write(
                        schema.own(SequenceDef.class).stream()
                                .sorted(
                                        Comparator.comparing(
                                                sequence -> sequence.qualifiedName().toFullSql()))
                                .map(sequence -> position(sequence, context))
                                .toList());
            }
            Set<Integer> uncomputable =
                    schemaOnly ? Set.of() : uncomputableIndexes(schema, context);
            write(schema.afterRows(index -> uncomputable.contains(index.oid())));
            for (TableDef table : schema.storingTables()) {
                if (!schemaOnly && CatalogScript.holdsRelations(table)) {
                    writeInserts(catalog.table(table.oid()), context);
                }
            }
            write(schema.last(index -> uncomputable.contains(index.oid()), !schemaOnly));
            write(new AnnotationScript(catalog).statements());
            write(List.of("COMMIT"));
            stream.flush();
        } catch (IOException e) {
            throw FileErrors.failed("write", "the dump", e);
        }
        return Result.of("DUMP");
    }

    private void writeRows(TableDef table, WriteContext context) throws IOException {
        List<Integer> ids = table.writableColumns().stream().map(ColumnDef::id).toList();
        Plan rows = writableValues(table);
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

    /** COPY cannot read a regclass, since a name is looked up only when a statement is bound. */
    private void writeInserts(TableDef table, WriteContext context) throws IOException {
        List<ColumnDef> columns = table.writableColumns();
        String insert =
                "INSERT INTO "
                        + table.qualifiedName().toFullSql()
                        + " "
                        + TableText.names(table, columns.stream().map(ColumnDef::id).toList())
                        + " OVERRIDING SYSTEM VALUE VALUES (";
        try (QueryContext scan = context.forSubquery(List.of())) {
            Operator rows = writableValues(table).openAll(scan);
            for (Batch batch = rows.next(); batch != null; batch = rows.next()) {
                for (int row = 0; row < batch.size(); row++) {
                    StringJoiner values = new StringJoiner(", ", insert, ");\n");
                    for (int i = 0; i < columns.size(); i++) {
                        values.add(
                                RelationLabels.literal(
                                        columns.get(i).type().unbounded(),
                                        withPresentNames(
                                                columns.get(i).type(),
                                                batch.column(i).get(row),
                                                context),
                                        context.catalog()));
                    }
                    print(values.toString());
                }
            }
        }
        print("\n");
    }

    private static Plan writableValues(TableDef table) {
        return new Project(
                new Scan(table, Expr.Constant.TRUE),
                table.writableColumns().stream().<Expr>map(ColumnDef::reference).toList());
    }

    /** The OIDs of the indexes that fail on some row, as they may in a database of format 1. */
    private static Set<Integer> uncomputableIndexes(CatalogScript schema, WriteContext context) {
        Set<Integer> failing = new HashSet<>();
        for (TableDef dumped : schema.storingTables()) {
            TableDef table = context.catalog().committed().table(dumped.oid());
            for (IndexExpressionEnforcer index : context.rules(table).indexExpressions()) {
                try (QueryContext scan = context.forSubquery(List.of())) {
                    Vector spare = scan.arena().vector(SqlType.BOOLEAN);
                    Violations found = new Violations(scan, -1);
                    Operator rows = new Scan(table, Expr.Constant.TRUE).openAll(scan);
                    for (Batch batch = rows.next();
                            batch != null && found.isEmpty();
                            batch = rows.next()) {
                        index.check(batch, spare, found);
                    }
                    if (!found.isEmpty()) {
                        failing.add(index.index().oid());
                    }
                }
            }
        }
        return failing;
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

    /** A stored regtype or one of its kin has the name that its object had when it was stored. */
    private static @Nullable Object withPresentNames(
            SqlType type, @Nullable Object value, QueryContext context) {
        if (value == null || !RelationLabels.isRegclass(type)) {
            return value;
        }
        ObjectNames names = ObjectNames.onDefaultPath(context.catalog(), context.user());
        TypeKind kind = (type.isArray() ? type.element() : type).kind();
        UnaryOperator<Object> renamed =
                label -> names.label(kind, (int) ((RankedLabel) label).rank());
        return type.isArray() ? ArrayValues.map(value, renamed) : renamed.apply(value);
    }
}
