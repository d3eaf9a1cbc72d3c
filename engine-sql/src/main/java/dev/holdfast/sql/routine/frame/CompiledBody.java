package dev.holdfast.sql.routine.frame;

import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.sql.ast.VariableNames;
import org.jspecify.annotations.Nullable;

/**
 * The body of a routine, ready to run in one session. The first slots of its frame are the
 * routine's parameters.
 */
public interface CompiledBody {
    int slots();

    /** Runs it in a frame whose parameters are set. A routine that returns a set gives a list. */
    @Nullable Object run(Frame frame, SqlType result);

    /** The query that is all it does, if it only returns the value of one. */
    @Nullable Fragment onlyQuery();

    /** The names of a routine's parameters. In SQL, only the inputs have names and numbers. */
    static VariableNames parameterNames(RoutineDef routine) {
        boolean all = !routine.body().language().equals(RoutineBody.SQL);
        VariableNames names = VariableNames.of(routine.name());
        for (int slot = 0, number = 1; slot < routine.parameters().size(); slot++) {
            RoutineDef.Parameter parameter = routine.parameters().get(slot);
            if (all || parameter.mode().isInput()) {
                names = names.with("$" + number++, slot);
                names = parameter.name().isEmpty() ? names : names.with(parameter.name(), slot);
            }
        }
        return names;
    }
}
