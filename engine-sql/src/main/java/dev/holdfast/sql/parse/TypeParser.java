package dev.holdfast.sql.parse;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.IntervalFields;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.TypeName;
import dev.holdfast.sql.lex.Token;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Parses the names of types. */
final class TypeParser {
    private static final Map<String, String> SYNONYMS =
            Map.of(
                    "int",
                    "int4",
                    "integer",
                    "int4",
                    "smallint",
                    "int2",
                    "bigint",
                    "int8",
                    "boolean",
                    "bool",
                    "real",
                    "float4",
                    "decimal",
                    "numeric",
                    "dec",
                    "numeric",
                    "nvarchar",
                    "varchar");
    private static final int REAL_BITS = 24;
    private static final int DOUBLE_BITS = 53;

    private TypeParser() {}

    static TypeName type(Tokens tokens) {
        TypeName element = element(tokens);
        boolean array = tokens.accept("array");
        while (tokens.accept("[")) {
            array = true;
            if (!tokens.at("]")) {
                tokens.integer();
            }
            tokens.expect("]");
        }
        return new TypeName(element.name(), element.modifiers(), array);
    }

    private static TypeName element(Tokens tokens) {
        if (tokens.accept("double", "precision")) {
            return TypeName.of("float8");
        }
        if (tokens.accept("float")) {
            return floatOfBits(modifiers(tokens));
        }
        if (tokens.accept("national") || tokens.atAny("character", "char", "nchar")) {
            tokens.next();
            boolean varying = tokens.accept("varying");
            List<Integer> length = modifiers(tokens);
            return builtIn(
                    varying ? "varchar" : "bpchar",
                    varying || !length.isEmpty() ? length : List.of(1));
        }
        if (tokens.at("bit") && !tokens.peek(1).is(".")) {
            tokens.next();
            boolean varying = tokens.accept("varying");
            List<Integer> length = modifiers(tokens);
            return builtIn(
                    varying ? "varbit" : "bit", varying || !length.isEmpty() ? length : List.of(1));
        }
        if (tokens.atAny("timestamp", "time")) {
            String name = tokens.next().text();
            List<Integer> precision = modifiers(tokens);
            boolean zoned =
                    !tokens.accept("without", "time", "zone")
                            && tokens.accept("with", "time", "zone");
            return builtIn(zoned ? name + "tz" : name, precision);
        }
        if (tokens.accept("interval")) {
            return tokens.at("(")
                    ? builtIn("interval", List.of(tokens.parenthesized(tokens::typeModifier)))
                    : intervalFields(tokens);
        }
        boolean bare = tokens.peek().kind() == Token.Kind.WORD;
        Name name = tokens.qualifiedName();
        if (tokens.at("(")
                && tokens.peek(1).kind() == Token.Kind.WORD
                && Set.of("geometry", "geography").contains(name.name())) {
            throw tokens.unsupported("type " + name.name() + " of extension \"postgis\"");
        }
        return new TypeName(
                bare && name.schema() == null
                        ? new Name(null, SYNONYMS.getOrDefault(name.name(), name.name()))
                        : name,
                modifiers(tokens),
                false);
    }

    /**
     * The interval type with the fields that come next, if any do. Its modifiers are the precision
     * and the fields.
     */
    static TypeName intervalFields(Tokens tokens) {
        if (!tokens.atAny("year", "month", "day", "hour", "minute", "second")) {
            return TypeName.of("interval");
        }
        String words = tokens.next().text() + (tokens.accept("to") ? " to " + tokens.label() : "");
        IntervalFields fields =
                Arrays.stream(IntervalFields.values())
                        .filter(each -> each.words().equals(words))
                        .findFirst()
                        .orElseThrow(tokens::unexpected);
        List<Integer> precision = words.endsWith("second") ? modifiers(tokens) : List.of();
        return builtIn(
                "interval",
                List.of(
                        precision.isEmpty() ? SqlType.MAX_FRACTION_DIGITS : precision.get(0),
                        fields.code()));
    }

    private static TypeName floatOfBits(List<Integer> modifiers) {
        int bits = modifiers.isEmpty() ? DOUBLE_BITS : modifiers.get(0);
        if (bits < 1 || bits > DOUBLE_BITS) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "precision for type float must be between 1 and " + DOUBLE_BITS + " bits");
        }
        return TypeName.of(bits <= REAL_BITS ? "float4" : "float8");
    }

    private static TypeName builtIn(String name, List<Integer> modifiers) {
        return new TypeName(new Name(null, name), modifiers, false);
    }

    private static List<Integer> modifiers(Tokens tokens) {
        return tokens.at("(")
                ? tokens.parenthesized(() -> tokens.list(tokens::typeModifier))
                : List.of();
    }
}
