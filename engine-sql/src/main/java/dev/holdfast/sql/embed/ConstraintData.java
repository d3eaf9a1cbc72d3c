package dev.holdfast.sql.embed;

import dev.holdfast.Constraint;
import java.util.List;

/** The engine's {@link Constraint}. */
record ConstraintData(
        int oid,
        String table,
        String name,
        Constraint.Kind kind,
        List<String> columns,
        Constraint.Timing timing,
        boolean enforced,
        boolean validated,
        String definition)
        implements Constraint {}
