package dev.holdfast.cli.load;

import dev.holdfast.catalog.schema.Names;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.io.detect.LooseNames;
import dev.holdfast.exec.load.infer.InferredTable;
import dev.holdfast.sql.report.LoadReport;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/** Writes inferred tables as SQL. A rule that only nearly holds is a comment, ready to be used. */
final class InferredScript {

    private final Map<String, InferredTable> tables = new LinkedHashMap<>();
    private final Set<String> started = new HashSet<>();
    private final Set<String> created = new HashSet<>();
    private final StringBuilder script = new StringBuilder();

    /** The references that close a cycle. */
    private final StringBuilder last = new StringBuilder();

    private InferredScript() {}

    /** Parents come before their children. */
    static String of(List<InferredTable> tables) {
        InferredScript writer = new InferredScript();
        tables.forEach(table -> writer.tables.put(table.name(), table));
        tables.forEach(writer::create);
        return writer.script.append(writer.last).toString().stripTrailing() + "\n";
    }

    private void create(InferredTable table) {
        if (!started.add(table.name())) {
            return;
        }
        table.references()
                .forEach(
                        reference ->
                                create(Objects.requireNonNull(tables.get(reference.parent()))));
        created.add(table.name());
        script.append(comment(LoadReport.count(table.rows(), "row")));
        if (table.unreadableRows() > 0) {
            script.append(
                    comment(
                            LoadReport.count(table.unreadableRows(), "more row")
                                    + " cannot be read under any schema; holdfast check says why."));
        }
        table.repeatedNames()
                .forEach(
                        name ->
                                script.append(
                                        comment(
                                                "The fields named "
                                                        + Names.quote(name)
                                                        + " are left out, since one header has that name twice.")));
        List<String> parts = new ArrayList<>();
        List<String> notes = new ArrayList<>();
        for (InferredTable.Column column : table.columns()) {
            parts.add(
                    Names.quote(column.name())
                            + " "
                            + typeName(column.type())
                            + (column.nulls() == 0 && table.rows() > 0 ? " NOT NULL" : ""));
            describe(table, column, notes);
        }
        for (InferredTable.Key key : table.keys()) {
            String rule = (key.primary() ? "PRIMARY KEY " : "UNIQUE ") + names(key.columns());
            (key.offenders() == 0 ? parts : notes)
                    .add(key.offenders() == 0 ? rule : nearly(rule, key.offenders(), table));
        }
        for (InferredTable.Reference reference : table.references()) {
            String rule =
                    "FOREIGN KEY "
                            + names(reference.columns())
                            + " REFERENCES "
                            + Names.quote(reference.parent())
                            + " "
                            + names(reference.parentColumns());
            if (!reference.holds()) {
                notes.add(
                        reference.offenders() > 0
                                ? nearly(rule, reference.offenders(), table)
                                : "Holds once that key does: " + rule);
            } else if (created.contains(reference.parent())) {
                parts.add(rule);
            } else {
                last.append("ALTER TABLE " + Names.quote(table.name()) + " ADD " + rule + ";\n");
            }
        }
        script.append("CREATE TABLE " + Names.quote(table.name()) + " (\n");
        script.append(parts.isEmpty() ? "" : "    " + String.join(",\n    ", parts) + "\n");
        notes.forEach(note -> script.append("    ").append(comment(note)));
        script.append(");\n\n");
    }

    private static void describe(
            InferredTable table, InferredTable.Column column, List<String> notes) {
        String name = Names.quote(column.name());
        if (column.nearType() != null) {
            notes.add(
                    nearly(
                            name + " " + typeName(column.nearType()),
                            column.typeOffenders(),
                            table));
        }
        if (column.doubt() != null) {
            notes.add(name + " is left as text. " + column.doubt());
        }
        if (table.isNearlyFilled(column)) {
            notes.add(nearly(name + " NOT NULL", column.nulls(), table));
        }
    }

    private static String nearly(String rule, long offenders, InferredTable table) {
        return "Nearly holds, but for "
                + LoadReport.number(offenders)
                + " of "
                + LoadReport.count(table.rows(), "row")
                + ": "
                + rule;
    }

    private static String typeName(SqlType type) {
        return type.toString()
                .replace(" without time zone", "")
                .replace("timestamp with time zone", "timestamptz");
    }

    private static String names(List<String> names) {
        return names.stream().map(Names::quote).collect(Collectors.joining(", ", "(", ")"));
    }

    private static String comment(String text) {
        return "-- " + LooseNames.printable(text) + "\n";
    }
}
