package dev.holdfast.sql.routine.plpgsql;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.sql.ast.PlSyntax;
import dev.holdfast.sql.routine.frame.Conversions;
import dev.holdfast.sql.routine.frame.FragmentBinder;
import dev.holdfast.sql.routine.frame.Frame;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Evaluates the expressions of one running body, and sets its variables. */
final class PlVariables {
    final PlBody body;
    final Frame frame;

    /** What ROW_COUNT gives. */
    long rowCount;

    PlVariables(PlBody body, Frame frame) {
        this.body = body;
        this.frame = frame;
    }

    /** Its type is then {@link Frame#valueType}. */
    @Nullable Object value(PlSyntax.Sql expression) {
        return body.fragment(expression).value(frame);
    }

    @Nullable Object value(PlSyntax.Sql expression, SqlType type) {
        Object value = value(expression);
        return Conversions.convert(value, frame.valueType(), type, frame);
    }

    boolean isTrue(PlSyntax.Sql condition) {
        return value(condition, SqlType.BOOLEAN) instanceof Boolean truth && truth;
    }

    /** An integer that {@code subject} must have. */
    int integer(PlSyntax.Sql expression, String subject) {
        if (value(expression, SqlType.INTEGER) instanceof Integer number) {
            return number;
        }
        throw SqlState.NULL_VALUE_NOT_ALLOWED.error(subject + " cannot be null");
    }

    @Nullable String text(PlSyntax.Sql expression) {
        Object value = value(expression);
        return value == null ? null : Conversions.text(value, frame.valueType(), frame);
    }

    void setFound(boolean found) {
        frame.values[body.foundSlot] = found;
    }

    void setCount(long rows) {
        rowCount = rows;
        setFound(rows > 0);
    }

    /** Gives a slot a value, and the type of that value. */
    void reset(int slot, SqlType type, @Nullable Object value) {
        frame.types[slot] = type;
        frame.values[slot] = value;
    }

    void declare(PlSyntax.Variable variable) {
        reset(variable.slot(), body.typeOf(variable, frame), null);
        Object value = variable.initial() == null ? null : value(variable.initial());
        store(
                variable.slot(),
                value,
                variable.initial() == null ? SqlType.UNKNOWN : frame.valueType());
    }

    void assign(PlSyntax.Assign assignment) {
        Object value = value(assignment.value());
        assign(assignment.target(), value, frame.valueType());
    }

    void assign(PlSyntax.Target target, @Nullable Object value, SqlType type) {
        int slot = target.slot();
        if (target.path().isEmpty()) {
            store(slot, value, type);
            return;
        }
        SqlType own = frame.types[slot];
        Object changed = replace(frame.values[slot], own, target, 0, value, type);
        frame.values[slot] =
                own.domain() == null
                        ? changed
                        : Conversions.convert(changed, own.base(), own, frame);
    }

    /**
     * Sets one variable to the whole row, or each of some to a column. No row is a row of NULLs.
     */
    void assignRow(List<PlSyntax.Target> targets, @Nullable RowValue row, SqlType type) {
        int width = type.fields().size();
        RowValue values = row != null ? row : new RowValue(Collections.nCopies(width, null));
        PlSyntax.Target first = targets.get(0);
        if (targets.size() == 1 && first.path().isEmpty() && frame.types[first.slot()].isRecord()) {
            store(first.slot(), values, type);
            return;
        }
        for (int i = 0; i < targets.size(); i++) {
            assign(targets.get(i), values.get(i), i < width ? type.fieldType(i) : SqlType.UNKNOWN);
        }
    }

    private void store(int slot, @Nullable Object value, SqlType type) {
        PlSyntax.Variable variable = body.variable(slot);
        if (value == null && variable != null && variable.notNull()) {
            throw SqlState.NULL_VALUE_NOT_ALLOWED.error(
                    "null value cannot be assigned to variable \""
                            + variable.name()
                            + "\" declared NOT NULL");
        }
        if (!body.isRecord(slot)) {
            frame.values[slot] = Conversions.convert(value, type, frame.types[slot], frame);
        } else if (type.isRecord() || value == null) {
            reset(slot, type.isRecord() ? type : SqlType.RECORD, value);
        } else {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "input of anonymous composite types is not implemented");
        }
    }

    /** A copy of {@code whole} with another value at the end of the target's path. */
    private @Nullable Object replace(
            @Nullable Object whole,
            SqlType wholeType,
            PlSyntax.Target target,
            int depth,
            @Nullable Object value,
            SqlType type) {
        if (depth == target.path().size()) {
            return Conversions.convert(value, type, wholeType, frame);
        }
        PlSyntax.Step step = target.path().get(depth);
        if (step.field() != null) {
            int position =
                    FragmentBinder.field(wholeType, body.nameOf(target.slot()), step.field());
            @Nullable Object[] fields = new Object[wholeType.fields().size()];
            for (int i = 0; whole instanceof RowValue row && i < fields.length; i++) {
                fields[i] = row.get(i);
            }
            fields[position] =
                    replace(
                            fields[position],
                            wholeType.fieldType(position),
                            target,
                            depth + 1,
                            value,
                            type);
            return new RowValue(Arrays.asList(fields));
        }
        if (wholeType.kind() == TypeKind.JSONB) {
            return replaceInJsonb(
                    whole, target.path().subList(depth, target.path().size()), value, type);
        }
        if (!wholeType.isArray()) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "cannot subscript type " + wholeType + " in an assignment");
        }
        int index =
                integer(Objects.requireNonNull(step.subscript()), "array subscript in assignment");
        List<@Nullable Object> elements =
                whole instanceof List<?> list ? new ArrayList<>(list) : new ArrayList<>();
        if (index < 1 || (elements.isEmpty() && index > 1)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "arrays that do not start at 1 are not supported");
        }
        ArrayValues.requireRoom(index, 0);
        elements.addAll(Collections.nCopies(Math.max(0, index - elements.size()), null));
        elements.set(
                index - 1,
                replace(
                        elements.get(index - 1),
                        wholeType.element(),
                        target,
                        depth + 1,
                        value,
                        type));
        return elements;
    }

    private @Nullable Object replaceInJsonb(
            @Nullable Object document,
            List<PlSyntax.Step> path,
            @Nullable Object value,
            SqlType type) {

        List<Expr> arguments = new ArrayList<>();
        arguments.add(new Expr.Constant(SqlType.JSONB, document));
        arguments.add(
                new Expr.Constant(
                        SqlType.JSONB, Conversions.convert(value, type, SqlType.JSONB, frame)));
        for (PlSyntax.Step step : path) {
            if (step.subscript() == null) {
                throw SqlState.DATATYPE_MISMATCH.error(
                        "a jsonb value has subscripts, but no fields");
            }
            Object subscript = value(step.subscript());
            SqlType given = frame.valueType();
            SqlType wanted = given.kind().isInteger() ? SqlType.INTEGER : SqlType.TEXT;
            arguments.add(
                    new Expr.Constant(
                            wanted, Conversions.convert(subscript, given, wanted, frame)));
        }
        return frame.valueOf(
                new Expr.Call(
                        frame.catalog().functions().named("JSONB WITH").get(0),
                        arguments,
                        SqlType.JSONB));
    }
}
