package dev.holdfast.sql.ast;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expression as written. Forms that are shorthand for others, such as LIKE, are spelled out. */
public sealed interface Syntax {
    record NumberLiteral(String text) implements Syntax {}

    /** A quoted string, or NULL. Its context gives it a type. */
    record Untyped(@Nullable String text) implements Syntax {}

    record BooleanLiteral(boolean value) implements Syntax {}

    /** A column, after any qualifiers. */
    record Reference(List<String> qualifiers, String name) implements Syntax {
        /** The whole row of a FROM item, which has the one name that no column can have. */
        public static Reference wholeRow(List<String> qualifiers) {
            return new Reference(qualifiers, "");
        }

        public boolean isWholeRow() {
            return name.isEmpty();
        }
    }

    /** {@code (row).name}, or without a name {@code (row).*}. */
    record FieldOf(Syntax row, @Nullable String name) implements Syntax {}

    /** {@code *} or {@code table.*}. */
    record Star(List<String> qualifiers) implements Syntax {}

    /** Numbered from 0. */
    record Parameter(int number) implements Syntax {}

    /** The keyword DEFAULT in place of a value. */
    record Default() implements Syntax {}

    /** A prefix operator has one operand, BETWEEN has three, and any other has two. */
    record Operation(String symbol, List<Syntax> operands) implements Syntax {
        public static final String BETWEEN = "BETWEEN";
        public static final String BETWEEN_SYMMETRIC = "BETWEEN SYMMETRIC";
        public static final String OVERLAPS = "OVERLAPS";
    }

    /**
     * {@code distinct}, {@code filter} and {@code order} are for aggregates. The order is written
     * {@code withinGroup} or else among the arguments.
     */
    record Call(
            String name,
            List<Syntax> arguments,
            boolean distinct,
            @Nullable Syntax filter,
            List<QuerySyntax.Order> order,
            boolean withinGroup)
            implements Syntax {
        public Call(
                String name, List<Syntax> arguments, boolean distinct, @Nullable Syntax filter) {
            this(name, arguments, distinct, filter, List.of(), false);
        }

        public static Call of(String name, Syntax... arguments) {
            return new Call(name, List.of(arguments), false, null);
        }
    }

    /** An argument written {@code name => value}. */
    record NamedArgument(String name, Syntax value) implements Syntax {}

    /** An argument written {@code VARIADIC array}, whose elements are not written out. */
    record VariadicArgument(Syntax array) implements Syntax {}

    /**
     * A call over a window. {@code ignoreNulls} is null unless IGNORE or RESPECT NULLS is written.
     */
    record Over(Call call, @Nullable Boolean ignoreNulls, WindowSyntax window) implements Syntax {}

    /**
     * A GROUP BY with ROLLUP, CUBE or GROUPING SETS, multiplied out. It is then the clause's only
     * entry.
     */
    record GroupingSets(List<List<Syntax>> sets, boolean distinct) implements Syntax {}

    record Cast(Syntax operand, TypeName type) implements Syntax {}

    /** AND, or else OR. */
    record Logic(boolean and, List<Syntax> terms) implements Syntax {}

    record Not(Syntax operand) implements Syntax {}

    record IsNull(Syntax operand) implements Syntax {}

    record In(Syntax operand, List<Syntax> options) implements Syntax {}

    /** {@code left symbol ANY (right)}, or ALL, where the right is an array or a subquery. */
    record Quantified(String symbol, boolean all, Syntax left, Syntax right) implements Syntax {}

    /**
     * {@code parts} alternates conditions and results, and ends with the ELSE result. With a {@code
     * subject}, the conditions are values that it may equal.
     */
    record Case(@Nullable Syntax subject, List<Syntax> parts) implements Syntax {}

    record ArrayOf(List<Syntax> elements) implements Syntax {}

    record Row(List<Syntax> fields) implements Syntax {}

    /** One index, or the first and the last of a slice. */
    record Subscript(Syntax array, List<Syntax> indexes) implements Syntax {}

    record Subquery(QuerySyntax query) implements Syntax {}

    record Exists(QuerySyntax query) implements Syntax {}
}
