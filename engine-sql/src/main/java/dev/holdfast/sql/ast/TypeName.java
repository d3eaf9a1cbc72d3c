package dev.holdfast.sql.ast;

import java.util.List;

/** A type as written. Built-in types have their short names, such as {@code int4} for INTEGER. */
public record TypeName(Name name, List<Integer> modifiers, boolean array) {
    public static TypeName of(String name) {
        return new TypeName(new Name(null, name), List.of(), false);
    }
}
