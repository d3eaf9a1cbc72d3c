package dev.holdfast.durability;

import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.system.SystemView;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Writes the database of a new format version: runs {@code script.sql} in the given directory, and
 * keeps the files as a kill would leave them.
 */
public final class FormatFixture {
    private FormatFixture() {}

    public static void main(String[] arguments) throws IOException {
        Path fixture = Path.of(arguments[0]);
        Path scratch = Files.createTempDirectory("holdfast-fixture");
        try (SqlDatabase database = SqlDatabase.open(scratch, Sql.MEMORY)) {
            Sql.on(database).run(Files.readString(fixture.resolve("script.sql")));
            delete(fixture.resolve("database"));
            DatabaseCopies.copy(scratch, fixture.resolve("database"));
            Files.write(fixture.resolve("built-ins.txt"), builtIns(database));
        } finally {
            delete(scratch);
        }
    }

    /**
     * What a stored definition may name although no file defines it: a function by its signature, a
     * relation of the catalog by its OID, and that relation's columns by their positions.
     */
    static List<String> builtIns(SqlDatabase database) {
        List<String> lines = new ArrayList<>();
        FunctionRegistry functions = database.engine().committedCatalog().functions();
        functions.names().stream()
                .flatMap(name -> functions.named(name).stream())
                .forEach(
                        function ->
                                lines.add(
                                        "function "
                                                + function.signature()
                                                + " "
                                                + function.result()));
        Catalog catalog = database.engine().committedCatalog();
        for (Definition relation : catalog.withBuiltIn()) {
            if (relation instanceof SystemView view) {
                lines.addAll(columnsOf(view, view.storedColumns()));
            }
        }
        catalog.all(TableDef.class).stream()
                .filter(TableDef::isSystem)
                .forEach(table -> lines.addAll(columnsOf(table, table.columns())));
        return lines.stream().sorted().toList();
    }

    private static List<String> columnsOf(Definition relation, List<ColumnDef> columns) {
        return columns.stream()
                .map(
                        column ->
                                String.format(
                                        Locale.ROOT,
                                        "column %d %02d %s.%s %s",
                                        relation.oid(),
                                        column.id(),
                                        relation.name(),
                                        column.name(),
                                        column.type()))
                .toList();
    }

    private static void delete(Path directory) throws IOException {
        if (Files.exists(directory)) {
            for (String name : DatabaseCopies.read(directory).keySet()) {
                Files.delete(directory.resolve(name));
            }
            Files.delete(directory);
        }
    }
}
