package dev.holdfast.sql.ast;

import java.util.List;

/** The type of a parameter or a variable, as written. */
public sealed interface DeclaredType {
    record Named(TypeName name) implements DeclaredType {}

    /** {@code path%TYPE}, of a column or a variable. */
    record TypeOf(List<String> path, boolean array) implements DeclaredType {}

    /** {@code relation%ROWTYPE}. */
    record RowOf(Name relation, boolean array) implements DeclaredType {}

    static DeclaredType of(String builtIn) {
        return new Named(TypeName.of(builtIn));
    }
}
