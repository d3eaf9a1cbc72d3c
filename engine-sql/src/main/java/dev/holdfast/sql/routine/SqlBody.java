package dev.holdfast.sql.routine;

import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.RoutineType;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.sql.ast.PlSyntax;
import dev.holdfast.sql.ast.VariableNames;
import dev.holdfast.sql.parse.RoutineParser;
import dev.holdfast.sql.routine.frame.CompiledBody;
import dev.holdfast.sql.routine.frame.Conversions;
import dev.holdfast.sql.routine.frame.Fragment;
import dev.holdfast.sql.routine.frame.Frame;
import dev.holdfast.sql.routine.frame.Rows;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A body in SQL: some statements, of which the last gives the result. */
final class SqlBody implements CompiledBody {
    private final RoutineDef routine;
    final List<Fragment> statements;

    /** {@code pinned} is null unless it is a standard body that has been made already. */
    SqlBody(RoutineDef routine, String text, boolean standard, @Nullable ViewDef pinned) {
        this.routine = routine;
        VariableNames names = CompiledBody.parameterNames(routine);
        this.statements =
                RoutineParser.statementsOf(text, standard).stream()
                        .map(
                                sql ->
                                        new Fragment(
                                                sql, names, PlSyntax.Preference.USE_COLUMN, pinned))
                        .toList();
    }

    @Override
    public int slots() {
        return routine.parameters().size();
    }

    @Override
    public @Nullable Fragment onlyQuery() {
        return statements.size() == 1 && !isVoid() ? statements.get(0) : null;
    }

    @Override
    public @Nullable Object run(Frame frame, SqlType result) {
        frame.runner.hold();
        try {
            int last = statements.size() - (isVoid() ? 0 : 1);
            for (int i = 0; i < last; i++) {
                try (Rows rows = statements.get(i).run(frame)) {
                    rows.skipRest();
                }
            }
            if (isVoid()) {
                return null;
            }
            if (last < 0) {
                throw mismatch(result, null);
            }
            return result(statements.get(last), frame, result);
        } finally {
            frame.runner.release();
        }
    }

    boolean isVoid() {
        return routine.returns(RoutineType.Pseudo.VOID);
    }

    /**
     * Checks that rows of these columns, or null for no rows, can be the result. Returns whether
     * their one column is it, and not the whole row.
     */
    boolean check(@Nullable List<SqlType> columns, SqlType result) {
        if (columns == null) {
            throw mismatch(result, null);
        }
        boolean single =
                columns.size() == 1
                        && routine.kind() != RoutineDef.Kind.PROCEDURE
                        && (!result.isRecord() || columns.get(0).isRecord());
        if (single && Casts.allows(columns.get(0), result, Casts.Place.ASSIGNMENT)) {
            return true;
        }
        if (result.equals(SqlType.RECORD)
                || (result.isRecord()
                        && columns.size() == result.fields().size()
                        && IntStream.range(0, columns.size())
                                .allMatch(
                                        i ->
                                                Casts.allows(
                                                        columns.get(i),
                                                        result.fieldType(i),
                                                        Casts.Place.ASSIGNMENT)))) {
            return false;
        }
        throw mismatch(result, columns);
    }

    private @Nullable Object result(Fragment last, Frame frame, SqlType result) {
        if (!routine.returnsSet() && !result.isRecord() && last.isSimple(frame)) {
            Object value = last.value(frame);
            SqlType type =
                    frame.valueType().equals(SqlType.UNKNOWN) ? SqlType.TEXT : frame.valueType();
            check(List.of(type), result);
            return Conversions.convert(value, type, result, frame);
        }
        try (Rows rows = last.run(frame, routine.returnsSet() ? Long.MAX_VALUE : 1)) {
            boolean single =
                    check(
                            rows.areReturned()
                                    ? rows.type().fields().stream()
                                            .map(Composite.Field::type)
                                            .toList()
                                    : null,
                            result);
            List<@Nullable Object> values = new ArrayList<>();
            for (RowValue row = rows.next();
                    row != null;
                    row = routine.returnsSet() ? rows.next() : null) {
                values.add(
                        Conversions.convert(
                                single ? row.get(0) : row,
                                single ? rows.type().fieldType(0) : rows.type(),
                                result,
                                frame));
            }
            return routine.returnsSet() ? values : values.isEmpty() ? null : values.get(0);
        }
    }

    private static SqlException mismatch(SqlType result, @Nullable List<SqlType> columns) {
        return SqlState.INVALID_FUNCTION_DEFINITION
                .error("return type mismatch in function declared to return " + result)
                .withDetail(
                        columns == null
                                ? "The final statement must be a SELECT, or a change with RETURNING."
                                : columns.stream()
                                        .map(SqlType::toString)
                                        .collect(
                                                Collectors.joining(
                                                        ", ",
                                                        "The final statement returns (",
                                                        ").")));
    }
}
