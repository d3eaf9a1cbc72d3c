package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Dependency;
import dev.holdfast.catalog.schema.Extensions;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueOrder;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.sql.ast.TypeName;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.parse.Parser;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Binds calls of functions, and the constructs that look like them. */
record CallBinder(BindContext binding, Coercions coercions, Overloads overloads) {
    private static final Set<String> ON_COMMON_TYPE =
            Set.of("coalesce", "greatest", "least", "nullif");
    private static final Set<String> CASTS =
            Set.of(
                    "date", "text", "int2", "int4", "int8", "float4", "float8", "bool", "json",
                    "jsonb");

    /** The names that pg_dump writes for functions of older versions and of common extensions. */
    private static final Map<String, String> OTHER_NAMES =
            Map.of(
                    "position",
                    "strpos",
                    "similar_escape",
                    "similar_to_escape",
                    "uuid_generate_v4",
                    "gen_random_uuid");

    Expr bind(String written, List<Expr> arguments) {
        String name = withoutSchemaOfExtension(written, arguments);
        String present = OTHER_NAMES.get(name);
        if (present != null) {
            boolean usualEscape =
                    name.equals("similar_escape")
                            && arguments.size() == 2
                            && arguments.get(1) instanceof Expr.Constant escape
                            && escape.value() == null;
            return overloads.call(present, usualEscape ? arguments.subList(0, 1) : arguments);
        }
        if (!arguments.isEmpty()
                && arguments.get(0).type().kind() == TypeKind.CITEXT
                && name.matches(
                        "strpos|replace|split_part|translate|regexp_(match|replace|split_to_array)")) {
            // PostgreSQL has versions of these that ignore case, and those for text would give
            // other answers.
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error(name + " of citext is not supported")
                    .withHint("Cast the value to text.");
        }
        if (arguments.isEmpty()) {
            return overloads.call(name, arguments);
        }
        if (name.equals("JSON_ARRAY") || name.equals("JSON_OBJECT")) {
            Expr.Call call = (Expr.Call) overloads.call(name, arguments);
            boolean binary =
                    arguments.stream().anyMatch(value -> value.type().kind() == TypeKind.JSONB);
            return binary ? new Expr.Call(call.function(), call.arguments(), SqlType.JSONB) : call;
        }
        if (name.startsWith("jsonb_path_")) {
            return overloads.call(
                    name,
                    Objects.requireNonNullElse(
                            CallArguments.of(arguments).forBuiltIn(name), arguments));
        }
        if (ON_COMMON_TYPE.contains(name)) {
            return onCommonType(name, arguments);
        }
        if (Dependency.SEQUENCE_FUNCTIONS.contains(name)) {
            List<Expr> numbered = new ArrayList<>(arguments);
            Expr given = arguments.get(0);
            boolean computed =
                    !((given instanceof Expr.Cast cast ? cast.operand() : given)
                            instanceof Expr.Constant);
            numbered.set(
                    0,
                    computed
                            ? coercions.cast(
                                    Coercions.isUnknown(given) ? coercions.known(given) : given,
                                    SqlType.REGCLASS)
                            : new Expr.Constant(SqlType.INTEGER, sequence(given)));
            return overloads.call(name, numbered);
        }
        if (arguments.size() == 2 && name.equals("pg_input_is_valid")) {
            return inputTest(arguments.get(0), arguments.get(1));
        }
        if (arguments.size() == 1 && name.equals("pg_typeof")) {
            SqlType type = arguments.get(0).type();
            String text =
                    type.hasDomain()
                            ? type.toString()
                            : type.unbounded().toString().replace("bpchar", "character");
            return binding.hasCatalogTypes()
                    ? new Expr.Constant(
                            SqlType.of(TypeKind.REGTYPE), new RankedLabel(type.oid(), text))
                    : new Expr.Constant(SqlType.TEXT, text);
        }
        if (arguments.size() == 1 && CASTS.contains(name)) {
            return coercions.cast(arguments.get(0), Types.resolve(TypeName.of(name), binding));
        }
        return overloads.call(name, arguments);
    }

    /**
     * The function of an extension is found in any schema, and only once the extension is there.
     */
    private String withoutSchemaOfExtension(String written, List<Expr> arguments) {
        String name = written.substring(written.indexOf('.') + 1);
        String extension = Extensions.ofFunction(name);
        if (extension == null) {
            return name.equals("gen_random_uuid") ? name : written;
        }
        // Programs rely on having these two without their extensions.
        boolean present =
                (name.equals("uuid_generate_v4") || name.equals("unaccent"))
                        ? binding.hasExtension(extension)
                        : Extensions.isCreated(binding.catalog(), extension);
        if (!present) {
            throw Overloads.missing(written, arguments.stream().map(Expr::type).toList())
                    .withHint("It is in the extension \"" + extension + "\".");
        }
        return name;
    }

    private Expr onCommonType(String name, List<Expr> arguments) {
        List<SqlType> types =
                arguments.stream().map(argument -> argument.type().unbounded()).toList();
        if (name.equals("nullif")
                && (types.size() != 2
                        || Coercions.comparedAs(types.get(0), types.get(1)) == null)) {
            throw Overloads.missing(types.size() == 2 ? "=" : name, types);
        }
        List<Expr> unified = coercions.unify(arguments, name.toUpperCase(Locale.ROOT));
        SqlType type = unified.get(0).type().unbounded();
        if (name.equals("coalesce")) {
            return new Expr.Coalesce(unified, type);
        }
        if (!type.isComparable()) {
            throw ValueOrder.incomparable(type);
        }
        return new Expr.Call(overloads.named(name).get(0), unified, type);
    }

    /** The type is resolved here, and goes to the function as a NULL of that type. */
    private Expr inputTest(Expr text, Expr typeName) {
        if (!(typeName instanceof Expr.Constant literal)
                || !(literal.value() instanceof String name)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "the type in pg_input_is_valid must be named by a literal");
        }
        SqlType type = Types.resolve(Parser.parseType(name), binding);
        if (ObjectNameBinder.isTarget(type)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "pg_input_is_valid of " + type + " is not supported");
        } else if (!Casts.allows(text.type(), SqlType.TEXT, Casts.Place.IMPLICIT)) {
            throw Overloads.missing(
                    "pg_input_is_valid", List.of(text.type().unbounded(), SqlType.TEXT));
        }
        return binding.catalog()
                .functions()
                .call(
                        "IS VALID INPUT(text,text,any)",
                        coercions.toKind(text, SqlType.TEXT),
                        new Expr.Constant(SqlType.TEXT, name),
                        new Expr.Constant(type, null));
    }

    private int sequence(Expr argument) {
        Expr name = argument instanceof Expr.Cast cast ? cast.operand() : argument;
        if (!(name instanceof Expr.Constant literal)
                || !(literal.value() instanceof String || literal.value() instanceof RankedLabel)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("a sequence must be named by a literal");
        }
        // A regclass is resolved already, and its label need not be on the search path.
        if (literal.type().kind() == TypeKind.REGCLASS
                && literal.value() instanceof RankedLabel relation
                && binding.catalog().find((int) relation.rank()) instanceof SequenceDef sequence) {
            return sequence.oid();
        }
        return binding.require(
                        Parser.parseName(String.valueOf(literal.value())),
                        SequenceDef.class,
                        "sequence")
                .oid();
    }
}
