package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Parses constraints, in their column and table forms. */
public final class ConstraintParser {
    /** A list of columns, of which the last may be marked as a period. */
    private record Columns(List<String> names, boolean temporal) {}

    private ConstraintParser() {}

    /** Parses a text that is one table constraint and nothing else. */
    public static ConstraintSyntax parse(String text) {
        Tokens tokens = new Tokens(text, false);
        ConstraintSyntax constraint = tableConstraint(tokens);
        if (tokens.peek().kind() != Token.Kind.END) {
            throw tokens.unexpected();
        }
        if (tokens.parameterCount() > 0) {
            throw SqlState.UNDEFINED_PARAMETER.error("a definition cannot have parameters");
        }
        return constraint;
    }

    static boolean atTableConstraint(Tokens tokens) {
        return tokens.atAny("constraint", "check", "unique", "primary", "foreign", "not")
                || tokens.at("exclude", "(")
                || tokens.at("exclude", "using");
    }

    static ConstraintSyntax tableConstraint(Tokens tokens) {
        String name = tokens.accept("constraint") ? tokens.name() : null;

        ConstraintSyntax.Body body;
        if (tokens.accept("exclude")) {
            body = ExclusionParser.exclusion(tokens);
        } else if (tokens.accept("foreign", "key")) {
            body = references(tokens, referenceColumns(tokens));
        } else if (tokens.accept("not", "null")) {
            body = new ConstraintSyntax.NotNull(tokens.name());
        } else {
            body = checkOrKey(tokens, () -> keyColumns(tokens));
        }
        return new ConstraintAttributes(tokens, false).applyTo(name, body);
    }

    static ConstraintSyntax columnConstraint(Tokens tokens, @Nullable String name, String column) {

        ConstraintSyntax.Body body =
                tokens.at("references")
                        ? references(tokens, new Columns(List.of(column), false))
                        : tokens.accept("not", "null")
                                ? new ConstraintSyntax.NotNull(column)
                                : checkOrKey(tokens, () -> new Columns(List.of(column), false));
        return new ConstraintAttributes(tokens, true).applyTo(name, body);
    }

    static boolean nullsNotDistinct(Tokens tokens) {
        return !tokens.accept("nulls", "distinct") && tokens.accept("nulls", "not", "distinct");
    }

    private static ConstraintSyntax.Body checkOrKey(Tokens tokens, Supplier<Columns> columns) {
        if (tokens.accept("check")) {
            return new ConstraintSyntax.Check(
                    tokens.parenthesized(() -> ExpressionParser.expression(tokens)));
        }
        boolean primary = !tokens.accept("unique");
        if (primary) {
            tokens.expect("primary", "key");
        }
        boolean nullsNotDistinct = !primary && nullsNotDistinct(tokens);
        if (!tokens.at("using", "index", "tablespace") && tokens.accept("using", "index")) {
            return new ConstraintSyntax.Key(
                    List.of(), primary, false, List.of(), tokens.name(), false);
        }
        Columns written = columns.get();
        ConstraintSyntax.Key key =
                new ConstraintSyntax.Key(
                        written.names(),
                        primary,
                        nullsNotDistinct,
                        IndexParser.included(tokens),
                        null,
                        written.temporal());
        NoOpParser.skipStorage(tokens);
        return key;
    }

    private static ConstraintSyntax.Body references(Tokens tokens, Columns columns) {
        tokens.expect("references");
        Name parent = tokens.qualifiedName();
        Columns parentColumns =
                tokens.at("(")
                        ? referenceColumns(tokens)
                        : new Columns(List.of(), columns.temporal());
        if (columns.temporal() != parentColumns.temporal()) {
            throw SqlState.INVALID_FOREIGN_KEY.error(
                    "foreign key uses PERIOD on only one of the referencing and the referenced table");
        }
        tokens.refuse("match", "partial");
        boolean matchFull = !tokens.accept("match", "simple") && tokens.accept("match", "full");
        ConstraintSyntax.Action onDelete = action(tokens, "delete");
        ConstraintSyntax.Action onUpdate = action(tokens, "update");
        if (onDelete == null) {
            onDelete = action(tokens, "delete");
        }
        if (onUpdate != null && !onUpdate.columns().isEmpty()) {
            throw tokens.unsupported("a column list in ON UPDATE");
        }
        return new ConstraintSyntax.ForeignKey(
                columns.names(),
                parent,
                parentColumns.names(),
                matchFull,
                Objects.requireNonNullElse(onUpdate, ConstraintSyntax.Action.NONE),
                Objects.requireNonNullElse(onDelete, ConstraintSyntax.Action.NONE),
                columns.temporal());
    }

    private static ConstraintSyntax.@Nullable Action action(Tokens tokens, String event) {
        if (!tokens.accept("on", event)) {
            return null;
        }
        for (Rule.ActionKind kind : Rule.ActionKind.values()) {
            if (tokens.accept(kind.name().toLowerCase(Locale.ROOT).split("_", -1))) {
                boolean sets =
                        kind == Rule.ActionKind.SET_NULL || kind == Rule.ActionKind.SET_DEFAULT;
                return new ConstraintSyntax.Action(
                        kind, sets && tokens.at("(") ? tokens.nameList() : List.of());
            }
        }
        throw tokens.unexpected();
    }

    private static Columns keyColumns(Tokens tokens) {
        return tokens.parenthesized(
                () -> new Columns(tokens.list(tokens::name), tokens.accept("without", "overlaps")));
    }

    private static Columns referenceColumns(Tokens tokens) {
        tokens.expect("(");
        List<String> names = new ArrayList<>(List.of(tokens.name()));
        boolean period = false;
        while (!period && tokens.accept(",")) {
            period =
                    !tokens.at("period", ",")
                            && !tokens.at("period", ")")
                            && tokens.accept("period");
            names.add(tokens.name());
        }
        tokens.expect(")");
        return new Columns(List.copyOf(names), period);
    }
}
