package dev.holdfast.catalog.schema;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** The parts of a table: what each needs, what it is called, and the table without it. */
final class TableParts {
    private TableParts() {}

    static List<Dependency> dependencies(TableDef table) {
        List<Dependency> all = new ArrayList<>();
        int oid = table.oid();
        for (ColumnDef column : table.columns()) {
            Part part = Part.column(oid, column.id());
            all.addAll(Dependency.onType(part, column.type()));
            if (column.defaultValue() != null) {
                Part value = Part.defaultOf(oid, column.id());
                all.add(new Dependency(value, part, true));
                all.addAll(Dependency.ofExpression(value, column.defaultValue()));
            }
        }
        for (IndexDef index : table.indexes()) {
            index.columnsRead()
                    .forEach(
                            column ->
                                    all.add(
                                            new Dependency(
                                                    Part.index(oid, index.oid()),
                                                    Part.column(oid, column),
                                                    true)));
        }
        for (ConstraintDef constraint : table.constraints()) {
            all.addAll(constraint.rule().dependencies(Part.constraint(oid, constraint.oid())));
        }
        return all;
    }

    static TableDef without(TableDef table, Part part) {
        return switch (part.kind()) {
            case COLUMN ->
                    table.withColumns(except(table.columns(), column -> column.id() == part.id()));
            case DEFAULT ->
                    table.withColumns(
                            table.columns().stream()
                                    .map(
                                            column ->
                                                    column.id() == part.id()
                                                            ? column.withDefault(
                                                                    null, ColumnDef.Identity.NONE)
                                                            : column)
                                    .toList());
            case CONSTRAINT ->
                    table.withConstraints(
                            except(
                                    table.constraints(),
                                    constraint -> constraint.oid() == part.id()));
            case INDEX ->
                    table.withIndexes(except(table.indexes(), index -> index.oid() == part.id()));
            case WHOLE -> throw new IllegalArgumentException("nothing is left of " + table.name());
        };
    }

    static String describe(TableDef table, Part part) {
        String whole = "table " + table.name();
        return switch (part.kind()) {
            case WHOLE -> whole;
            case COLUMN -> "column " + table.column(part.id()).name() + " of " + whole;
            case DEFAULT ->
                    "default value for column " + table.column(part.id()).name() + " of " + whole;
            case CONSTRAINT -> "constraint " + table.constraint(part.id()).name() + " on " + whole;
            case INDEX -> "index " + table.index(part.id()).name();
        };
    }

    private static <T> List<T> except(List<T> list, Predicate<T> unwanted) {
        return list.stream().filter(unwanted.negate()).toList();
    }
}
