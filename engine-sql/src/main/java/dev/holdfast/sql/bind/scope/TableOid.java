package dev.holdfast.sql.bind.scope;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.query.Exprs;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The system column that tells which table or partition has a row. */
public final class TableOid {
    public static final String NAME = "tableoid";

    private TableOid() {}

    /**
     * For a table whose columns start at {@code offset}. {@code presence} is as in {@link
     * WholeRow}.
     */
    public static Scope.Field field(
            String qualifier,
            TableDef table,
            int offset,
            @Nullable Expr presence,
            Catalog catalog) {
        Expr oid =
                table.form().isPlain()
                        ? new Expr.Constant(SqlType.INTEGER, table.oid())
                        : Exprs.shift(new PartitionTree(catalog).tableOid(table), offset);
        return field(qualifier, oid, presence);
    }

    /** The same with a given value. */
    public static Scope.Field field(String qualifier, Expr oid, @Nullable Expr presence) {
        Expr value =
                presence == null
                        ? oid
                        : new Expr.Case(
                                List.of(
                                        new Expr.IsNull(presence),
                                        new Expr.Constant(SqlType.INTEGER, null),
                                        oid),
                                SqlType.INTEGER);
        return new Scope.Field(qualifier, NAME, value).as(Scope.Field.Kind.HIDDEN);
    }
}
