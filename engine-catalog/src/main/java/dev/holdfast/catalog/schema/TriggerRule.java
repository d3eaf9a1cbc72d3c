package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.ExprCodec;
import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.type.SqlType;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * When a trigger fires. As the rule of a constraint, it makes that a constraint trigger.
 *
 * @param updateOf if there are any, an update fires it only when it assigns one of these columns
 * @param when reads the rows at the positions of {@link #reference}
 */
public record TriggerRule(
        Set<Event> events, List<Integer> updateOf, @Nullable Expr when, String function)
        implements Rule {
    /** What can happen to a row, in the order in which PostgreSQL prints them. */
    public enum Event {
        INSERT,
        DELETE,
        UPDATE,
        TRUNCATE
    }

    /** Beyond every column, this position and the next stand for the whole of OLD and of NEW. */
    private static final int WHOLE_ROW = 1 << 17;

    private static final List<Event> STORED_ORDER =
            List.of(Event.INSERT, Event.DELETE, Event.UPDATE);

    /** A column of OLD or NEW. They alternate, so that a column added later moves none. */
    public static Expr.Column reference(ColumnDef column, boolean isNew) {
        return new Expr.Column(2 * column.id() + (isNew ? 1 : 0), column.type());
    }

    /** OLD or NEW as a whole, with whatever columns the table has when the trigger fires. */
    public static Expr.Column wholeRow(boolean isNew, SqlType type) {
        return new Expr.Column(WHOLE_ROW + (isNew ? 1 : 0), type);
    }

    public static boolean isWholeRowAt(int position) {
        return position >= WHOLE_ROW;
    }

    public static int columnAt(int position) {
        return position / 2;
    }

    public static boolean isNewAt(int position) {
        return position % 2 == 1;
    }

    /** {@code assigned} matters for an update only. */
    public boolean firesOn(Event event, IntPredicate assigned) {
        return events.contains(event)
                && (event != Event.UPDATE
                        || updateOf.isEmpty()
                        || updateOf.stream().anyMatch(assigned::test));
    }

    @Override
    public List<Integer> columns() {
        TreeSet<Integer> all = new TreeSet<>(updateOf);
        if (when != null) {
            when.columns().stream()
                    .filter(position -> !isWholeRowAt(position))
                    .forEach(position -> all.add(columnAt(position)));
        }
        return List.copyOf(all);
    }

    @Override
    public char code() {
        return 't';
    }

    @Override
    public void writeTo(ByteWriter out) {
        for (Event event : STORED_ORDER) {
            out.writeBoolean(events.contains(event));
        }
        TableCodec.writeIds(updateOf, out);
        ExprCodec.writeOptional(when, out);
        out.writeString(function);
    }

    static TriggerRule read(ByteReader in, FunctionRegistry functions) {
        Set<Event> events = new HashSet<>();
        for (Event event : STORED_ORDER) {
            if (in.readBoolean()) {
                events.add(event);
            }
        }
        return new TriggerRule(
                Set.copyOf(events),
                TableCodec.readIds(in),
                ExprCodec.readOptional(in, functions),
                in.readString());
    }

    /** It guards the whole row, and so does not go silently with one column. */
    @Override
    public List<Dependency> dependencies(Part self) {
        List<Dependency> all = Dependency.onColumns(self, self.oid(), columns(), false);
        if (when != null) {
            all.addAll(Dependency.ofExpression(self, when));
        }
        return all;
    }
}
