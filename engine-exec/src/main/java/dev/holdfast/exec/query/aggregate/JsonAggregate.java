package dev.holdfast.exec.query.aggregate;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.function.JsonBuilder;
import java.util.Locale;

/** Makes a JSON array or object of the rows of a group. */
final class JsonAggregate implements CollectedValues.Finisher {
    private final AggregateCall call;
    private final QueryContext context;
    private final boolean object;
    private final boolean skipNulls;
    private final boolean unique;

    JsonAggregate(AggregateCall call, QueryContext context) {
        this.call = call;
        this.context = context;
        this.object = call.name().toLowerCase(Locale.ROOT).contains("object");
        this.skipNulls = call.name().endsWith("_strict") || hasFlag(call, object ? 2 : 1);
        this.unique = call.name().contains("_unique") || hasFlag(call, 3);
    }

    @Override
    public void write(CollectedValues input, int group, Vector into, int row) {
        int valueColumn = object ? 1 : 0;
        SqlType type = call.arguments().get(valueColumn).type();
        JsonBuilder json = new JsonBuilder(call.type(), context.zone(), object ? "{ " : "[");
        for (int at : rowsInOrder(input, group)) {
            context.checkInterrupts();
            String key =
                    object
                            ? json.key(
                                    call.arguments().get(0).type(), input.column(0).get(at), unique)
                            : null;
            Object value = input.column(valueColumn).get(at);
            if (value == null && skipNulls) {
                continue;
            }
            if (key != null) {
                json.member(key, type, value);
            } else {
                json.element(
                        value != null && (type.isRecord() || type.isArray()) ? ", \n " : ", ",
                        type,
                        value);
            }
        }
        into.set(row, json.finish(object ? " }" : "]"));
    }

    private static int[] rowsInOrder(CollectedValues input, int group) {
        int count = 0;
        for (int at = input.last(group); at != CollectedValues.NONE; at = input.before(at)) {
            count++;
        }
        ValueText.checkedSize((long) count * Integer.BYTES);
        int[] rows = new int[count];
        for (int at = input.last(group); at != CollectedValues.NONE; at = input.before(at)) {
            rows[--count] = at;
        }
        return rows;
    }

    private static boolean hasFlag(AggregateCall call, int argument) {
        return argument < call.arguments().size()
                && call.arguments().get(argument).equals(Expr.Constant.TRUE);
    }
}
