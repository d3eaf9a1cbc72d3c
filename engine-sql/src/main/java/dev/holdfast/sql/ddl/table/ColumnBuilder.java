package dev.holdfast.sql.ddl.table;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.exec.expr.function.ConstantPatterns;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.Types;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Defines columns, with their defaults and sequences. */
public record ColumnBuilder(BindContext binding, DdlContext context) {
    private static final int MAX_COLUMNS = 1600;
    private static final Map<String, SqlType> SERIALS =
            Map.of(
                    "smallserial",
                    SqlType.SMALLINT,
                    "serial2",
                    SqlType.SMALLINT,
                    "serial",
                    SqlType.INTEGER,
                    "serial4",
                    SqlType.INTEGER,
                    "bigserial",
                    SqlType.BIGINT,
                    "serial8",
                    SqlType.BIGINT);

    /**
     * Adds a column to a definition, and the constraints that it implies to {@code constraints}.
     */
    public TableDef add(
            TableDef table, SchemaSyntax.ColumnSyntax column, List<ConstraintSyntax> constraints) {
        requireRoomFor(table, column.name());
        SqlType serial = column.type().array() ? null : SERIALS.get(column.type().name().name());
        SqlType type = serial != null ? serial : Types.resolve(column.type(), binding);
        Expr defaultValue =
                column.defaultValue() == null
                        ? null
                        : defaultValue(column.defaultValue(), column.name(), type);
        if (serial != null
                && (defaultValue != null
                        || column.sequence() != null
                        || column.generation() != null)) {
            throw SqlState.SYNTAX_ERROR
                    .error("multiple default values specified for column \"" + column.name() + "\"")
                    .withHint("A serial column fills itself.");
        }
        ColumnDef made =
                new ColumnDef(
                        new SchemaEditor(context).nextColumnId(table),
                        column.name(),
                        type,
                        defaultValue,
                        column.identity());
        if (serial != null || column.sequence() != null) {
            SchemaSyntax.SequenceOptions options =
                    Objects.requireNonNullElse(
                            column.sequence(), SchemaSyntax.SequenceOptions.NONE);
            made = made.withDefault(nextValue(table, made, options), column.identity());
            constraints.add(ConstraintSyntax.of(new ConstraintSyntax.NotNull(column.name())));
        }
        // The expression may read later columns, so GeneratedColumns binds it once they are there.
        return table.plus(
                column.generation() == null
                        ? made
                        : made.withGeneration(new Expr.Constant(type, null)));
    }

    /** Creates a sequence for a column, and returns the default that draws from it. */
    public Expr nextValue(TableDef table, ColumnDef column, SchemaSyntax.SequenceOptions options) {
        int oid = new SequenceBuilder(binding, context).createFor(table, column, options).oid();
        Expr sequence = new Expr.Constant(SqlType.INTEGER, oid);
        Expr next = binding.catalog().functions().call("nextval(int4)", sequence);
        return new Coercions(binding).toKind(next, column.type());
    }

    public Expr defaultValue(Syntax written, String column, SqlType type) {
        return columnlessValue(written, column, type, "DEFAULT expression");
    }

    /** A value for a column, in a {@code place} that can read no row. */
    public Expr columnlessValue(Syntax written, String column, SqlType type, String place) {
        Scope noColumns =
                new Scope() {
                    @Override
                    public String clause() {
                        return place + "s";
                    }

                    @Override
                    public Expr column(Syntax.Reference reference) {
                        throw SqlState.FEATURE_NOT_SUPPORTED.error(
                                "cannot use column reference in " + place);
                    }
                };
        Expr value = new ExpressionBinder(binding.over(context.catalog()), noColumns).bind(written);
        Coercions coercions = new Coercions(binding);
        return coercions.toKind(coercions.assignable(storable(value), column, type), type);
    }

    public static Expr storable(Expr expr) {
        if (expr.contains(node -> node instanceof Expr.Parameter)) {
            throw SqlState.UNDEFINED_PARAMETER.error("a definition cannot have parameters");
        }
        ConstantPatterns.requireRunnable(expr);
        return expr;
    }

    /** How a message names a column. */
    public static String describe(TableDef table, ColumnDef column) {
        return "column \"" + column.name() + "\" of relation \"" + table.name() + "\"";
    }

    static void requireRoomFor(TableDef table, String name) {
        if (table.findColumn(name) != null) {
            throw SqlState.DUPLICATE_COLUMN.error(
                    "column \"" + name + "\" specified more than once");
        }
        if (table.width() >= MAX_COLUMNS) {
            throw SqlState.TOO_MANY_COLUMNS.error(
                    "tables can have at most " + MAX_COLUMNS + " columns");
        }
    }
}
