package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.EnumCast;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.Enumeration;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.exec.expr.function.RowFunctions;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Converts bound expressions to the types that their places ask for. */
public record Coercions(BindContext binding) {

    /**
     * Converts to a kind of type, with no regard to its modifiers. The caller knows that it may.
     */
    public Expr toKind(Expr expr, SqlType type) {
        Cancellation.check();
        SqlType target = type.unbounded();
        if (expr.type().unbounded().equals(target)
                || (target.equals(SqlType.RECORD) && expr.type().isRecord())) {
            return expr;
        }
        if (target.isRecord() && RowFunctions.isConstructor(expr)) {
            return new RowBinder(binding).convert(expr, target, false);
        }
        if (ObjectNameBinder.isTarget(target)) {
            return ObjectNameBinder.convert(expr, target, this);
        }
        if (expr instanceof Expr.Parameter parameter && isUnknown(expr)) {
            Expr typed = binding.inferParameter(parameter.number(), target);
            return typed.type().equals(target) ? typed : new Expr.Cast(typed, target, false);
        }
        if (isUnknown(expr)
                && expr instanceof Expr.Constant literal
                && literal.value() instanceof String word) {
            Expr moment = ClockLiterals.meaning(word, target, binding.catalog().functions());
            if (moment != null) {
                return moment;
            }
        }
        if (expr instanceof Expr.Constant constant
                && (isUnknown(expr)
                        || (expr.type().kind().isInteger()
                                && Casts.allows(expr.type(), target, Casts.Place.IMPLICIT)))) {
            Object value =
                    constant.value() == null
                            ? null
                            : Casts.convert(
                                    constant.value(), expr.type(), target, false, binding.zone());
            Enumeration labels = (target.isArray() ? target.element() : target).enumeration();
            if (labels != null && value != null) {
                for (Object each :
                        target.isArray() ? ArrayValues.elements(value) : List.of(value)) {
                    if (each instanceof RankedLabel label) {
                        binding.requireCommitted(labels, label);
                    }
                }
            }
            return new Expr.Constant(target, value);
        }
        return new Expr.Cast(expr, target, false);
    }

    /** A cast that the user wrote. */
    public Expr cast(Expr expr, SqlType type) {
        if (type.domain() == null && ObjectNameBinder.casts(expr.type(), type)) {
            return toKind(expr, type);
        }
        if (expr.type().isRecord()
                && type.isRecord()
                && RowFunctions.isConstructor(expr)
                && expr.children().size() == type.fields().size()) {
            Expr row = new RowBinder(binding).convert(expr, type.unbounded(), true);
            return type.domain() == null ? row : new Expr.Cast(row, type, true);
        }
        if (!Casts.allows(expr.type(), type, Casts.Place.EXPLICIT)) {
            throw SqlState.CANNOT_COERCE.error(
                    "cannot cast type " + expr.type().unbounded() + " to " + type.unbounded());
        }
        Expr operand =
                isUnknown(expr) || ObjectNameBinder.isTarget(type) ? typed(expr, type) : expr;
        // The cast is what tells CURRENT_TIMESTAMP from now() when a default is written out.
        return operand.type().equals(type) && !type.hasDomain() && !ExprText.isNow(operand)
                ? operand
                : new Expr.Cast(operand, type, true);
    }

    /**
     * Checks that a value may be stored in a column, and types a literal. The pipeline converts the
     * rest.
     */
    public Expr assignable(Expr expr, String column, SqlType type) {
        if (type.isRecord() && expr.type().isRecord() && expr.type().userType() == null) {
            if (!Casts.allows(expr.type(), type, Casts.Place.ASSIGNMENT)) {
                throw SqlState.CANNOT_COERCE.error(
                        "cannot cast type record to " + type.unbounded());
            }
            return toKind(expr, type);
        }
        if (!Casts.allows(expr.type(), type, Casts.Place.ASSIGNMENT)) {
            if (EnumCast.assigns(expr.type(), type, binding.catalog())) {
                return new Expr.Cast(expr, type.unbounded(), true);
            }
            throw SqlState.DATATYPE_MISMATCH
                    .error(
                            "column \""
                                    + column
                                    + "\" is of type "
                                    + type.unbounded()
                                    + " but expression is of type "
                                    + expr.type().unbounded())
                    .withHint("You will need to rewrite or cast the expression.");
        }
        return isUnknown(expr) ? typed(expr, type) : expr;
    }

    /** A value for a clause that takes one type, such as WHERE or LIMIT. */
    public Expr argument(Expr expr, SqlType type, String clause) {
        if (!Casts.allows(expr.type(), type, Casts.Place.ASSIGNMENT)) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "argument of "
                            + clause
                            + " must be type "
                            + type
                            + ", not type "
                            + expr.type().unbounded());
        }
        return toKind(expr, type);
    }

    /** A value that is about to be output or sorted: an untyped literal is text. */
    public Expr known(Expr expr) {
        return isUnknown(expr) ? toKind(expr, SqlType.TEXT) : expr;
    }

    /** As {@link #known}, in a place that takes a value of any type. */
    Expr anyType(Expr expr) {
        binding.requireTyped(expr);
        return known(expr);
    }

    /** Converts values to their common type, as the branches of {@code construct} need. */
    public List<Expr> unify(List<Expr> values, String construct) {
        SqlType common = SqlType.UNKNOWN;
        for (Expr value : values) {
            SqlType wider = common(common, value.type());
            if (wider == null) {
                throw SqlState.DATATYPE_MISMATCH.error(
                        construct
                                + " types "
                                + common
                                + " and "
                                + value.type().unbounded()
                                + " cannot be matched");
            }
            common = wider;
        }
        SqlType type = common.equals(SqlType.UNKNOWN) ? SqlType.TEXT : common;
        return values.stream().map(value -> toKind(value, type)).toList();
    }

    /** The type in which two values are compared, or null if they cannot be. */
    public static @Nullable SqlType comparedAs(SqlType left, SqlType right) {
        if (left.isRecord()
                && right.isRecord()
                && (left.userType() == null || !left.isSameKindAs(right))) {
            // A named type would round or refuse what is only to be compared.
            return RowBinder.fieldByField(left, right, Coercions::comparedAs);
        }
        SqlType common = common(left, right);
        if (common == null || !common.isComparable()) {
            return null;
        }
        boolean mixed =
                left.kind() != right.kind()
                        && left.kind() != TypeKind.UNKNOWN
                        && right.kind() != TypeKind.UNKNOWN;
        if (mixed && common.kind().isText()) {
            return left.kind() == TypeKind.TEXT
                            || right.kind() == TypeKind.TEXT
                            || left.kind() == TypeKind.CITEXT
                            || right.kind() == TypeKind.CITEXT
                            || left.kind() == TypeKind.CODE
                            || right.kind() == TypeKind.CODE
                            || left.kind() == TypeKind.NAME
                            || right.kind() == TypeKind.NAME
                    ? SqlType.TEXT
                    : SqlType.of(TypeKind.CHAR);
        }
        return mixed && common.kind() == TypeKind.REAL
                ? SqlType.DOUBLE
                : common.equals(SqlType.UNKNOWN) ? SqlType.TEXT : common;
    }

    static boolean isUnknown(Expr expr) {
        return expr.type().kind() == TypeKind.UNKNOWN;
    }

    static @Nullable SqlType common(SqlType first, SqlType second) {
        if (first.isRecord() && second.isRecord()) {
            if (first.userType() == null && second.userType() == null) {
                return RowBinder.fieldByField(first, second, Coercions::common);
            }
            return first.isSameKindAs(second) ? first.unbounded() : null;
        }
        if ((first.kind() == TypeKind.CODE && second.kind().isText())
                || (second.kind() == TypeKind.CODE && first.kind().isText())) {
            return SqlType.TEXT;
        }
        if (first.kind() == TypeKind.OID || second.kind() == TypeKind.OID) {
            TypeKind other = first.kind() == TypeKind.OID ? second.kind() : first.kind();
            if (other == TypeKind.SMALLINT || other == TypeKind.INTEGER || other.isObjectName()) {
                return SqlType.OID;
            }
        }
        if (first.kind().isObjectName()
                && second.kind().isObjectName()
                && first.kind() != second.kind()) {
            return SqlType.INTEGER;
        }
        if (first.isArray() && second.isArray()) {
            SqlType element = common(first.element(), second.element());
            return element == null ? null : SqlType.arrayOf(element);
        }
        if (Casts.allows(second, first, Casts.Place.IMPLICIT) && second.kind() != TypeKind.TEXT) {
            return first.unbounded();
        }
        return Casts.allows(first, second, Casts.Place.IMPLICIT) ? second.unbounded() : null;
    }

    /** As {@link #toKind}, but the fields of an interval type say how its literal is read. */
    private Expr typed(Expr expr, SqlType type) {
        return type.kind() == TypeKind.INTERVAL
                        && expr instanceof Expr.Constant literal
                        && literal.value() instanceof String text
                ? new Expr.Constant(SqlType.INTERVAL, ValueText.parse(type, text, binding.zone()))
                : toKind(expr, type);
    }
}
