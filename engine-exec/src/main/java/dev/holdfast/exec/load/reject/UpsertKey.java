package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.txn.WriteConflict;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.KeyCheck;
import dev.holdfast.exec.constraint.UniqueEnforcer;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.write.WriteContext;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;

/** The unique key by which an upsert matches the rows of its input with the stored ones. */
public final class UpsertKey {
    static final int NONE = -1;

    private final TableDef table;
    private final IndexDef index;
    private final WriteContext context;
    private final KeyCheck check;

    UpsertKey(TableDef table, IndexDef index, WriteContext context) {
        this.table = table;
        this.index = index;
        this.context = context;
        this.check = new UniqueEnforcer(table, index).newCheck(context.tables(), context.arena());
    }

    /**
     * The key of each table: the one of {@code names} that it has, or else its primary key.
     *
     * @throws SqlException if a table has neither, if no table has one of the names, or if rows
     *     cannot be matched by a key
     */
    public static List<IndexDef> choose(List<TableDef> tables, List<String> names) {
        for (String name : names) {
            if (tables.stream().allMatch(table -> table.findIndex(name) == null)) {
                throw SqlState.UNDEFINED_OBJECT
                        .error(
                                "there is no primary key or unique constraint \""
                                        + name
                                        + "\" on "
                                        + (tables.size() == 1
                                                ? "table \"" + tables.get(0).name() + "\""
                                                : "the tables that are loaded"))
                        .withHint(choices(tables));
            }
        }
        return tables.stream().map(table -> choose(table, names)).toList();
    }

    private static IndexDef choose(TableDef table, List<String> names) {
        List<IndexDef> named =
                table.indexes().stream().filter(index -> names.contains(index.name())).toList();
        if (named.size() > 1) {
            throw SqlState.INVALID_COLUMN_REFERENCE.error(
                    "more than one key is named for table \"" + table.name() + "\"");
        }
        IndexDef key =
                !named.isEmpty()
                        ? named.get(0)
                        : table.indexes().stream()
                                .filter(index -> isPrimary(table, index))
                                .findFirst()
                                .orElseThrow(
                                        () ->
                                                SqlState.INVALID_COLUMN_REFERENCE
                                                        .error(
                                                                "table \""
                                                                        + table.name()
                                                                        + "\" has no primary key by which to match its rows")
                                                        .withHint(choices(List.of(table))));
        if (!matchesRows(table, key)) {
            throw SqlState.INVALID_COLUMN_REFERENCE
                    .error(
                            "rows of table \""
                                    + table.name()
                                    + "\" cannot be matched by \""
                                    + key.name()
                                    + "\"")
                    .withDetail(
                            "The key must be unique, and have no expression, generated column, WHERE or WITHOUT OVERLAPS.")
                    .withHint(choices(List.of(table)));
        }
        return key;
    }

    private static boolean isPrimary(TableDef table, IndexDef index) {
        ConstraintDef constraint = table.constraintOf(index);
        return constraint != null && constraint.rule().equals(table.primaryKey());
    }

    private static boolean matchesRows(TableDef table, IndexDef index) {
        return index.unique()
                && !index.isExclusion()
                && index.isPlain()
                && index.columns().stream().noneMatch(id -> table.column(id).isGenerated());
    }

    private static String choices(List<TableDef> tables) {
        List<String> names =
                tables.stream()
                        .flatMap(
                                table ->
                                        table.indexes().stream()
                                                .filter(index -> matchesRows(table, index)))
                        .map(IndexDef::name)
                        .toList();
        return names.isEmpty()
                ? "An upsert needs a primary key or a unique constraint."
                : "--upsert=CONSTRAINT can name " + String.join(", ", names) + ".";
    }

    /**
     * Makes what converts the key's columns of an input to the types of the table. Throws if the
     * input lacks one.
     */
    RowAssembler converter(TableLoad.Shape shape) {
        List<ColumnDef> columns = index.columns().stream().distinct().map(table::column).toList();
        requireGiven(table, index, column -> shape.columns().contains(column));
        List<Expr> values =
                columns.stream()
                        .map(shape.columns()::indexOf)
                        .<Expr>map(at -> new Expr.Column(at, shape.types().get(at)))
                        .toList();
        return RowAssembler.forUpdate(
                table, columns, values, new BitSet(), List.of(), context.arena());
    }

    /** Throws unless a file gives every column of the key. */
    public static void requireGiven(TableDef table, IndexDef index, Predicate<ColumnDef> given) {
        List<Integer> lacking =
                index.columns().stream().filter(id -> !given.test(table.column(id))).toList();
        if (!lacking.isEmpty()) {
            throw SqlState.INVALID_COLUMN_REFERENCE
                    .error(
                            "a file for table \""
                                    + table.name()
                                    + "\" lacks "
                                    + String.join(", ", table.columnNames(lacking))
                                    + ", by which \""
                                    + index.name()
                                    + "\" matches its rows")
                    .withHint(choices(List.of(table)));
        }
    }

    /**
     * For each row, a stored one with its key, or {@link #NONE}.
     *
     * @throws WriteConflict if that depends on a transaction that has not ended
     */
    int[] holders(Batch rows) {
        int[] holders = new int[rows.size()];
        Arrays.fill(holders, NONE);
        check.checkLatest(
                rows,
                (at, other, status) -> {
                    holders[at] = other;
                    return true;
                },
                (at, blocker) -> {
                    if (blocker != null) {
                        throw new WriteConflict(blocker, false);
                    }
                });
        return holders;
    }
}
