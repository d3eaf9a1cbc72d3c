package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.Expr;
import java.util.List;
import java.util.function.Predicate;

/** The parts of a table: what each needs, what it is called, and the table without it. */
final class TableParts {
    private TableParts() {}

    static List<Dependency> dependencies(TableDef table) {
        int oid = table.oid();
        List<Dependency> all = table.form().dependencies(oid);
        for (ColumnDef column : table.columns()) {
            Part part = Part.column(oid, column.id());
            all.addAll(Dependency.onType(part, column.type()));
            if (column.generation() != null) {
                all.addAll(Dependency.ofExpression(part, column.generation()));
                List<Integer> read = column.generation().columns().stream().boxed().toList();
                all.addAll(Dependency.onColumns(part, oid, read, false));
            }
            // A partition's identity is its root's, and follows it.
            if (column.defaultValue() != null
                    && !(table.isPartition() && column.identity() != ColumnDef.Identity.NONE)) {
                Part value = Part.defaultOf(oid, column.id());
                all.add(new Dependency(value, part, true));
                all.addAll(Dependency.ofExpression(value, column.defaultValue()));
            }
        }
        for (IndexDef index : table.indexes()) {
            Part part = Part.index(oid, index.oid());
            for (IndexDef.Term term : index.shape().terms()) {
                if (!(term.value() instanceof Expr.Column)) {
                    all.addAll(Dependency.ofExpression(part, term.value()));
                }
            }
            if (index.shape().predicate() != null) {
                all.addAll(Dependency.ofExpression(part, index.shape().predicate()));
            }

            for (int column : index.columnsRead()) {
                all.add(new Dependency(part, Part.column(oid, column), isAutomatic(index, column)));
            }
        }
        for (ConstraintDef constraint : table.constraints()) {
            Part part = Part.constraint(oid, constraint.oid());
            all.addAll(constraint.rule().dependencies(part));
            if (table.carries(constraint.oid())
                    && constraint.rule() instanceof Rule.ForeignKey key) {
                // Its own columns are hidden copies.
                for (int copy : key.columns()) {
                    if (table.column(copy).generation() instanceof Expr.Column source) {
                        all.add(new Dependency(part, Part.column(oid, source.position()), true));
                    }
                }
            }
        }
        return all;
    }

    static TableDef without(TableDef table, Part part) {
        return switch (part.kind()) {
            case COLUMN ->
                    table.withColumns(
                            except(table.storedColumns(), column -> column.id() == part.id()));
            case DEFAULT ->
                    table.withColumns(
                            table.storedColumns().stream()
                                    .map(
                                            column ->
                                                    column.id() == part.id()
                                                            ? column.withDefault(
                                                                    null, ColumnDef.Identity.NONE)
                                                            : column)
                                    .toList());
            case CONSTRAINT ->
                    withoutColumnsOf(table, part)
                            .withConstraints(
                                    except(
                                            table.constraints(),
                                            constraint -> constraint.oid() == part.id()));
            case INDEX ->
                    withoutColumnsOf(table, part)
                            .withIndexes(
                                    except(table.indexes(), index -> index.oid() == part.id()));
            case WHOLE -> throw new IllegalArgumentException("nothing is left of " + table.name());
        };
    }

    private static TableDef withoutColumnsOf(TableDef table, Part owner) {
        return table.withColumns(
                except(
                        table.storedColumns(),
                        column ->
                                column.hidden() != null && column.hidden().owner() == owner.id()));
    }

    static String describe(TableDef table, Part part) {
        String whole = table.kindName() + " " + table.name();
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

    /** An exclusion does not go silently with a column that only its expressions read. */
    private static boolean isAutomatic(IndexDef index, int column) {
        return !index.isExclusion()
                || index.columns().contains(column)
                || index.shape().included().contains(column);
    }
}
