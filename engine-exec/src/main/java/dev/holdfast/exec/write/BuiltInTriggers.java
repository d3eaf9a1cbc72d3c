package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.context.TriggerCall;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.exec.expr.function.EvalContext;
import dev.holdfast.exec.expr.function.TextSearchFunctions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Runs the trigger functions of {@link TriggerDef.BuiltIn}. */
final class BuiltInTriggers {
    private BuiltInTriggers() {}

    static @Nullable RowValue fire(
            TriggerDef.BuiltIn function,
            TriggerCall call,
            @Nullable RowValue oldRow,
            @Nullable RowValue newRow,
            EvalContext context) {
        boolean onlyUpdates = function != TriggerDef.BuiltIn.TSVECTOR_UPDATE_TRIGGER;
        if (newRow == null || !call.when().equals("BEFORE") || (onlyUpdates && oldRow == null)) {
            throw SqlState.TRIGGER_PROTOCOL_VIOLATED.error(
                    function.sqlName()
                            + " must be fired for each row BEFORE "
                            + (onlyUpdates ? "UPDATE" : "INSERT or UPDATE"));
        }
        return switch (function) {
            case SUPPRESS_REDUNDANT_UPDATES_TRIGGER ->
                    isUnchanged(call.table(), Objects.requireNonNull(oldRow), newRow)
                            ? null
                            : newRow;
            case TSVECTOR_UPDATE_TRIGGER -> withLexemes(call, newRow, context);
            case MODDATETIME -> {
                int field =
                        field(
                                call,
                                0,
                                kind -> kind == TypeKind.TIMESTAMP || kind == TypeKind.TIMESTAMPTZ,
                                "a timestamp");
                yield with(
                        newRow,
                        field,
                        Casts.convert(
                                context.transactionTime(),
                                SqlType.TIMESTAMPTZ,
                                call.table().columns().get(field).type(),
                                false,
                                context.zone()));
            }
        };
    }

    /** Values are the same if they are stored alike, so 1.0 differs from 1.00. */
    private static boolean isUnchanged(TableDef table, RowValue oldRow, RowValue newRow) {
        List<ColumnDef> columns = table.columns();
        for (int i = 0; i < columns.size(); i++) {
            SqlType type = columns.get(i).type();
            if (!columns.get(i).isGenerated()
                    && !Arrays.equals(encoded(type, oldRow.get(i)), encoded(type, newRow.get(i)))) {
                return false;
            }
        }
        return true;
    }

    private static byte @Nullable [] encoded(SqlType type, @Nullable Object value) {
        return value == null ? null : type.dataType().encode(type, value);
    }

    /** The arguments are the target, the configuration, and the columns of text. */
    private static RowValue withLexemes(TriggerCall call, RowValue row, EvalContext context) {
        int target = field(call, 0, kind -> kind == TypeKind.TSVECTOR, "a tsvector");
        StringJoiner document = new StringJoiner(" ");
        for (int argument = 2; argument < Math.max(3, call.arguments().size()); argument++) {
            if (row.get(field(call, argument, TypeKind::isText, "of a character type"))
                    instanceof String text) {
                document.add(text);
            }
        }
        String configuration =
                (String)
                        ValueText.parse(
                                SqlType.of(TypeKind.REGCONFIG),
                                call.arguments().get(1),
                                context.zone());
        return with(row, target, TextSearchFunctions.toVector(configuration, document.toString()));
    }

    /** The place of the column that an argument names. */
    private static int field(
            TriggerCall call, int argument, Predicate<TypeKind> fits, String wanted) {
        if (argument >= call.arguments().size()) {
            throw SqlState.TRIGGER_PROTOCOL_VIOLATED.error(
                    "trigger \"" + call.name() + "\" has too few arguments");
        }
        ColumnDef column = call.table().column(call.arguments().get(argument));
        if (!fits.test(column.type().kind())) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "column \"" + column.name() + "\" is not " + wanted);
        }
        return call.table().columns().indexOf(column);
    }

    private static RowValue with(RowValue row, int field, Object value) {
        List<@Nullable Object> fields = new ArrayList<>(row.fields());
        fields.set(field, value);
        return new RowValue(fields);
    }
}
