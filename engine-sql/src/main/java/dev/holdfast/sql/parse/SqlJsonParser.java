package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.TypeName;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Parses the SQL/JSON constructors. Each becomes a call of the function that has its name in
 * capitals, with its options as flags.
 */
final class SqlJsonParser {
    private final Tokens tokens;
    private final List<Syntax> values = new ArrayList<>();

    private SqlJsonParser(Tokens tokens) {
        this.tokens = tokens;
    }

    static boolean isConstructor(String word) {
        return switch (word) {
            case "json_object", "json_array", "json_objectagg", "json_arrayagg" -> true;
            default -> false;
        };
    }

    static Syntax constructor(Tokens tokens) {
        String word = tokens.next().text();
        tokens.expect("(");
        return new SqlJsonParser(tokens).parse(word);
    }

    private Syntax parse(String word) {
        boolean object = word.startsWith("json_object");
        boolean aggregate = word.endsWith("agg");
        if (word.equals("json_array") && tokens.atAny("select", "values", "with", "table")) {
            return arrayOfQuery();
        }
        if (aggregate || !tokens.atAny(")", "returning")) {
            do {
                if (object) {
                    values.add(ExpressionParser.expression(tokens));
                    if (!aggregate && values.size() == 1 && tokens.atAny(",", ")")) {
                        return objectOfArrays();
                    }
                    if (!tokens.accept("value")) {
                        tokens.expect(":");
                    }
                }
                Syntax value = ExpressionParser.expression(tokens);
                values.add(
                        tokens.accept("format", "json")
                                ? new Syntax.Cast(value, TypeName.of("json"))
                                : value);
            } while (!aggregate && tokens.accept(","));
        }
        List<QuerySyntax.Order> order =
                aggregate && !object ? QueryParser.orderBy(tokens) : List.of();
        List<Syntax> flags = flags(object);
        TypeName type = returning();
        // An aggregate's flags go last, so that its first arguments are its values.
        values.addAll(aggregate ? values.size() : 0, flags);
        String name = word.toUpperCase(Locale.ROOT);
        return cast(
                aggregate
                        ? PrimaryParser.filterAndWindow(
                                tokens, name, List.copyOf(values), false, order, false)
                        : new Syntax.Call(name, List.copyOf(values), false, null),
                type);
    }

    private List<Syntax> flags(boolean object) {
        Syntax skipNulls =
                new Syntax.BooleanLiteral(
                        tokens.accept("absent", "on", "null")
                                || (!tokens.accept("null", "on", "null") && !object));
        if (!object) {
            return List.of(skipNulls);
        }
        boolean unique = tokens.accept("with", "unique");
        if (unique || tokens.accept("without", "unique")) {
            tokens.accept("keys");
        }
        return List.of(skipNulls, new Syntax.BooleanLiteral(unique));
    }

    /** The older function of the same name. */
    private Syntax objectOfArrays() {
        if (tokens.accept(",")) {
            values.addAll(ExpressionParser.list(tokens));
        }
        tokens.expect(")");
        return new Syntax.Call("json_object", List.copyOf(values), false, null);
    }

    private Syntax arrayOfQuery() {
        QuerySyntax.Source rows =
                new QuerySyntax.QuerySource(
                        QueryParser.query(tokens), false, new QuerySyntax.Alias("q", List.of()));
        // As a scalar subquery, this refuses a query of more than one column.
        Syntax element =
                new Syntax.Subquery(
                        new QuerySyntax.Select(
                                null,
                                List.of(
                                        new QuerySyntax.Item(
                                                new Syntax.FieldOf(
                                                        new Syntax.Star(List.of("q")), null),
                                                null)),
                                List.of(),
                                null,
                                List.of(),
                                null,
                                List.of()));
        Syntax array = Syntax.Call.of("JSON_ARRAYAGG", element, new Syntax.BooleanLiteral(true));
        Syntax orEmpty = Syntax.Call.of("coalesce", array, new Syntax.Untyped("[]"));
        return cast(
                new Syntax.Subquery(
                        QuerySyntax.Select.of(
                                List.of(new QuerySyntax.Item(orEmpty, "json_array")), rows)),
                returning());
    }

    /** Also takes the closing parenthesis. */
    private @Nullable TypeName returning() {
        TypeName type = tokens.accept("returning") ? TypeParser.type(tokens) : null;
        if (type != null) {
            tokens.accept("format", "json");
        }
        tokens.expect(")");
        return type;
    }

    private static Syntax cast(Syntax value, @Nullable TypeName type) {
        return type == null ? value : new Syntax.Cast(value, type);
    }
}
