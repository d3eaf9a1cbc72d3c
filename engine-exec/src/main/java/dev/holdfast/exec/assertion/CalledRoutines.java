package dev.holdfast.exec.assertion;

import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.error.SqlState;
import java.util.ArrayList;
import java.util.List;

/** Tells when a change of routines may change what an assertion says. */
final class CalledRoutines {
    private CalledRoutines() {}

    /**
     * Which routines a body calls is known only as it runs, so a change of any one counts. Throws
     * if one that the assertion calls itself has ceased to be immutable.
     */
    static boolean mayDiffer(AssertionDef assertion, Catalog before, Catalog after) {
        List<RoutineDef> called = new ArrayList<>();
        collect(assertion.source(), after, called);
        for (RoutineDef routine : called) {
            if (!isImmutable(routine)
                    && before.find(routine.oid()) instanceof RoutineDef old
                    && isImmutable(old)) {
                throw SqlState.INVALID_OBJECT_DEFINITION.error(
                        "function "
                                + routine.signature()
                                + " must stay immutable, because assertion "
                                + assertion.name()
                                + " calls it");
            }
        }
        return !called.isEmpty()
                && !before.all(RoutineDef.class).equals(after.all(RoutineDef.class));
    }

    private static void collect(ViewDef query, Catalog catalog, List<RoutineDef> called) {
        for (int oid : query.needs().stream().mapToInt(Part::oid).distinct().toArray()) {
            Definition needed = catalog.get(oid);
            if (needed instanceof RoutineDef routine) {
                called.add(routine);
            } else if (needed instanceof ViewDef view) {
                collect(view, catalog, called);
            }
        }
    }

    private static boolean isImmutable(RoutineDef routine) {
        return routine.options().volatility() == SqlFunction.Volatility.IMMUTABLE;
    }
}
