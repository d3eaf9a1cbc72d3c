package dev.holdfast.sql.routine.plpgsql;

import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.RoutineType;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.sql.ast.PlSyntax;
import dev.holdfast.sql.routine.frame.Conversions;
import dev.holdfast.sql.routine.frame.Frame;
import dev.holdfast.sql.routine.frame.Rows;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What one running body returns: a value, its outputs, or the rows of a set. */
final class PlResult {
    private final PlVariables variables;
    private final Frame frame;
    private final RoutineDef routine;
    private final SqlType type;
    private final @Nullable List<@Nullable Object> rows;
    private @Nullable Object value;
    private boolean hasValue;

    PlResult(PlVariables variables, SqlType type) {
        this.variables = variables;
        this.frame = variables.frame;
        this.routine = variables.body.routine;
        this.type = type;
        this.rows = routine.returnsSet() ? new ArrayList<>() : null;
    }

    void set(PlSyntax.Sql expression) {
        value = evaluate(expression);
        hasValue = true;
    }

    void add(PlSyntax.@Nullable Sql expression) {
        Objects.requireNonNull(rows).add(expression == null ? outputs() : evaluate(expression));
    }

    void addAll(Rows source) {
        boolean whole = type.isRecord();
        List<Composite.Field> given = source.type().fields();
        if (whole
                ? !hasFieldsOf(source.type())
                : given.size() != 1 || !isLike(given.get(0).type(), type)) {
            throw SqlState.DATATYPE_MISMATCH
                    .error("structure of query does not match function result type")
                    .withDetail(mismatch(source.type()));
        }
        long count = 0;
        for (RowValue row = source.next(); row != null; row = source.next(), count++) {
            Objects.requireNonNull(rows)
                    .add(
                            Conversions.convert(
                                    whole ? row : row.get(0),
                                    whole ? source.type() : given.get(0).type(),
                                    type,
                                    frame));
        }
        variables.setCount(count);
    }

    @Nullable Object finish() {
        if (hasValue) {
            return value;
        }
        if (rows != null) {
            return rows;
        }
        if (!routine.outputs().isEmpty()) {
            return outputs();
        }
        if (routine.returns(RoutineType.Pseudo.VOID)) {
            return "";
        }
        throw SqlState.FUNCTION_WITHOUT_RETURN.error(
                "control reached end of "
                        + (routine.returns(RoutineType.Pseudo.TRIGGER)
                                ? "trigger procedure"
                                : "function")
                        + " without RETURN");
    }

    @SuppressWarnings("ReferenceEquality") // Only a shortcut.
    private @Nullable Object evaluate(PlSyntax.Sql expression) {
        Object result = variables.value(expression);
        SqlType given = frame.valueType();
        if (result != null && type.isRecord() && given != type) {
            if (!given.isRecord()) {
                throw SqlState.DATATYPE_MISMATCH.error(
                        "cannot return non-composite value from function returning composite type");
            }
            if (!hasFieldsOf(given)) {
                throw SqlState.DATATYPE_MISMATCH
                        .error("returned record type does not match expected record type")
                        .withDetail(mismatch(given));
            }
        }
        return Conversions.convert(result, given, type, frame);
    }

    private @Nullable Object outputs() {
        List<@Nullable Object> values = new ArrayList<>();
        for (int slot = 0; slot < routine.parameters().size(); slot++) {
            if (routine.parameters().get(slot).mode().isOutput()) {
                values.add(frame.values[slot]);
            }
        }
        return routine.returnsOutputs() ? new RowValue(values) : values.get(0);
    }

    private boolean hasFieldsOf(SqlType given) {
        return given.fields().size() == type.fields().size()
                && IntStream.range(0, type.fields().size())
                        .allMatch(i -> isLike(given.fieldType(i), type.fieldType(i)));
    }

    private static boolean isLike(SqlType given, SqlType wanted) {
        return given.isSameKindAs(wanted) || given.equals(SqlType.UNKNOWN);
    }

    private String mismatch(SqlType given) {
        return "It gives (" + list(given) + "), where (" + list(type) + ") is expected.";
    }

    private static String list(SqlType row) {
        return row.isRecord()
                ? row.fields().stream()
                        .map(field -> field.type().toString())
                        .collect(Collectors.joining(", "))
                : row.toString();
    }
}
