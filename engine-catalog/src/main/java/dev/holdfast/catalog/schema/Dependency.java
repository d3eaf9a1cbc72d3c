package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.core.type.SqlType;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Says that {@code dependent} cannot outlive {@code target}.
 *
 * @param automatic whether it goes silently with the target; if not, that takes CASCADE
 */
public record Dependency(Part dependent, Part target, boolean automatic) {
    /** The functions whose first argument names a sequence. */
    public static final Set<String> SEQUENCE_FUNCTIONS = Set.of("nextval", "currval", "setval");

    /** The dependencies on some columns of a table, in a list that the caller may add to. */
    static List<Dependency> onColumns(
            Part dependent, int tableOid, List<Integer> columns, boolean automatic) {
        List<Dependency> all = new ArrayList<>();
        for (int column : columns) {
            all.add(new Dependency(dependent, Part.column(tableOid, column), automatic));
        }
        return all;
    }

    /** The dependencies that come of using a type. */
    public static List<Dependency> onType(Part dependent, SqlType type) {
        if (type.domain() == null && type.isArray()) {
            return onType(dependent, type.element());
        }
        return type.domain() == null && type.userType() == null
                ? List.of()
                : List.of(new Dependency(dependent, Part.whole(type.oid()), false));
    }

    /** The dependencies of an expression on the sequences, types and routines that it uses. */
    public static List<Dependency> ofExpression(Part dependent, Expr expr) {
        List<Dependency> found = new ArrayList<>(onType(dependent, expr.type()));
        RoutineReference routine = RoutineReference.in(expr);
        if (routine != null) {
            found.add(new Dependency(dependent, Part.whole(routine.oid()), false));
        }
        Integer sequence = sequenceOf(expr);
        if (sequence != null) {
            found.add(new Dependency(dependent, Part.whole(sequence), false));
        }
        expr.children().forEach(child -> found.addAll(ofExpression(dependent, child)));
        return found;
    }

    /** The OID of the sequence that this node calls a function on, if it does. */
    public static @Nullable Integer sequenceOf(Expr expr) {
        return expr instanceof Expr.Call call
                        && SEQUENCE_FUNCTIONS.contains(call.function().name())
                        && call.arguments().get(0) instanceof Expr.Constant first
                        && first.value() instanceof Number oid
                ? oid.intValue()
                : null;
    }
}
