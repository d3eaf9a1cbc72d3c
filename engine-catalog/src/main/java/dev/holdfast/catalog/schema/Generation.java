package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;

/** How the generated columns of a table follow from its other columns. */
public final class Generation {
    private Generation() {}

    /**
     * The generated columns, each after those that it reads: a visible one reads no generated
     * column, and a hidden one only older columns.
     */
    public static List<ColumnDef> inOrder(TableDef table) {
        List<ColumnDef> columns = new ArrayList<>();
        for (ColumnDef column : table.storedColumns()) {
            if (column.isGenerated()) {
                columns.add(column);
            }
        }
        columns.sort(Comparator.comparing(ColumnDef::isHidden));
        return columns;
    }

    /**
     * What a generated column holds. The hidden columns of a rule with a WHERE are NULL, and not
     * computed, for the rows that it leaves out.
     */
    public static Expr valueOf(TableDef table, ColumnDef column) {
        Expr value = Objects.requireNonNull(column.generation());
        ColumnDef.Hidden hidden = column.hidden();
        if (hidden == null) {
            return value;
        }
        if (hidden.guard()) {
            return onlyIf(value, Expr.Constant.TRUE);
        }
        ColumnDef.Hidden guard = new ColumnDef.Hidden(hidden.owner(), true);
        for (ColumnDef other : table.storedColumns()) {
            if (guard.equals(other.hidden())) {
                return onlyIf(other.reference(), value);
            }
        }
        return value;
    }

    /**
     * The generated columns that are among {@code changed} or read one of them, even through
     * another.
     */
    public static BitSet affectedBy(TableDef table, BitSet changed) {
        BitSet affected = new BitSet();
        for (ColumnDef column : inOrder(table)) {
            BitSet read = valueOf(table, column).columns();
            if (changed.get(column.id()) || read.intersects(changed) || read.intersects(affected)) {
                affected.set(column.id());
            }
        }
        return affected;
    }

    public static SqlException cannotInsert(ColumnDef column) {
        return SqlState.GENERATED_ALWAYS
                .error("cannot insert a non-DEFAULT value into column \"" + column.name() + "\"")
                .withDetail("Column \"" + column.name() + "\" is a generated column.");
    }

    private static Expr onlyIf(Expr condition, Expr value) {
        return new Expr.Case(
                List.of(condition, value, new Expr.Constant(value.type(), null)), value.type());
    }

    /**
     * Whether storing the value converts it in the writer's time zone, which PostgreSQL allows a
     * generated column.
     */
    public static boolean readsZone(Expr value, SqlType column) {
        TypeKind from = value.type().kind();
        return (from == TypeKind.TIMESTAMPTZ && column.kind() == TypeKind.TIMESTAMP)
                || (from == TypeKind.TIMESTAMP && column.kind() == TypeKind.TIMESTAMPTZ);
    }

    /**
     * Refuses the uses of a virtual column that PostgreSQL refuses, so that a dump restores there.
     */
    public static void requireSupported(TableDef table, ColumnDef virtual) {
        String use = null;
        if (Objects.requireNonNull(virtual.generation())
                        .contains(node -> !Dependency.onType(Part.whole(0), node.type()).isEmpty())
                || !Dependency.onType(Part.whole(0), virtual.type()).isEmpty()) {
            use = "user-defined types in";
        } else if (table.indexes().stream()
                .anyMatch(index -> index.columnsRead().contains(virtual.id()))) {
            use = "keys and indexes on";
        } else if (table.constraints().stream()
                .anyMatch(
                        each ->
                                each.rule() instanceof Rule.ForeignKey key
                                        && key.columns().contains(virtual.id()))) {
            use = "foreign key constraints on";
        }
        if (use != null) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error(use + " virtual generated columns are not supported")
                    .withHint("Declare column \"" + virtual.name() + "\" STORED.");
        }
    }
}
