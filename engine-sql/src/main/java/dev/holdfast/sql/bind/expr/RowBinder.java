package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.UserType;
import dev.holdfast.exec.expr.function.RowFunctions;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Binds whole rows, row constructors and the selection of fields. */
public record RowBinder(BindContext binding) {
    /** A bare name is a column of any enclosing query before it is the whole row of a FROM item. */
    static Expr reference(Syntax.Reference reference, Scope scope) {
        try {
            return scope.column(reference);
        } catch (SqlException noColumn) {
            if (noColumn.state() != SqlState.UNDEFINED_COLUMN
                    || !reference.qualifiers().isEmpty()) {
                throw noColumn;
            }
            try {
                return scope.column(Syntax.Reference.wholeRow(List.of(reference.name())));
            } catch (SqlException noTable) {
                throw noTable.state() == SqlState.UNDEFINED_TABLE ? noColumn : noTable;
            }
        }
    }

    static Expr construct(List<Expr> fields) {
        return RowFunctions.construct(fields, position -> "f" + (position + 1));
    }

    /** What {@code (row).*} stands for. */
    public List<Expr> expand(Expr row) {
        if (!row.type().isRecord()) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "type " + row.type().unbounded() + " is not composite");
        }
        dependOn(row.type());
        return RowFunctions.fields(row);
    }

    Expr field(Expr row, String name) {
        Composite type = row.type().composite();
        if (type == null) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "column notation ."
                            + name
                            + " applied to type "
                            + row.type().unbounded()
                            + ", which is not a composite type");
        }
        int position = type.indexOf(name);
        if (position < 0) {
            throw SqlState.UNDEFINED_COLUMN
                    .error(
                            type.identity() == null
                                    ? "could not identify column \""
                                            + name
                                            + "\" in record data type"
                                    : "column \""
                                            + name
                                            + "\" not found in data type "
                                            + row.type().unbounded())
                    .withName(name);
        }
        if (type.fields().stream().filter(field -> field.name().equals(name)).count() > 1) {
            throw SqlState.AMBIGUOUS_COLUMN.error("column reference \"" + name + "\" is ambiguous");
        }
        dependOn(row.type());
        return RowFunctions.field(row, position);
    }

    /** The row with one field changed, as {@code SET c.f = value} makes it. */
    public Expr withField(Expr row, String column, String name, UnaryOperator<Expr> change) {
        Composite type = row.type().composite();

        int position = type == null ? -1 : type.indexOf(name);
        if (position < 0) {
            String start =
                    "cannot assign to field \"" + name + "\" of column \"" + column + "\" because ";
            throw type == null
                    ? SqlState.DATATYPE_MISMATCH.error(
                            start
                                    + "its type "
                                    + row.type().unbounded()
                                    + " is not a composite type")
                    : SqlState.UNDEFINED_COLUMN.error(
                            start
                                    + "there is no such column in data type "
                                    + row.type().unbounded());
        }
        List<Expr> fields = new ArrayList<>(RowFunctions.fields(row));
        SqlType wanted = row.type().fieldType(position);
        Expr given = change.apply(fields.get(position));
        fields.set(
                position,
                toField(new Coercions(binding).assignable(given, name, wanted), wanted, false));
        return RowFunctions.construct(fields, row.type().unbounded());
    }

    /**
     * Converts a constructor field by field, so that its literals and parameters get their types.
     */
    Expr convert(Expr constructor, SqlType type, boolean explicit) {
        List<Expr> fields = new ArrayList<>(constructor.children());
        for (int i = 0; i < fields.size(); i++) {
            fields.set(i, toField(fields.get(i), type.fieldType(i), explicit));
        }
        return RowFunctions.construct(fields, type);
    }

    /** The anonymous type in which {@code unify} joins each pair of fields. Null if it cannot. */
    static @Nullable SqlType fieldByField(
            SqlType first, SqlType second, BiFunction<SqlType, SqlType, @Nullable SqlType> unify) {
        if (first.fields().size() != second.fields().size()) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "cannot compare record types with different numbers of columns");
        }
        List<Composite.Field> fields = new ArrayList<>();
        for (Composite.Field field : first.fields()) {
            SqlType type = unify.apply(field.type(), second.fieldType(fields.size()));
            if (type == null) {
                return null;
            }
            fields.add(new Composite.Field(field.name(), type));
        }
        return SqlType.of(new Composite(null, List.copyOf(fields)));
    }

    private Expr toField(Expr value, SqlType type, boolean explicit) {
        Coercions coercions = new Coercions(binding);
        if (explicit) {
            return coercions.cast(value, type);
        }
        Expr converted = coercions.toKind(value, type);
        return type.equals(type.unbounded()) && !type.hasDomain()
                ? converted
                : new Expr.Cast(converted, type, false);
    }

    /** Records that the statement relies on the fields of a row type. */
    public void dependOn(SqlType type) {
        UserType named = type.userType();
        if (named != null) {
            binding.dependencies().use(Part.whole(named.oid()));
        }
    }
}
