package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.RoutineType;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.expr.function.Casts;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One routine that could take the arguments of a call: where each goes, and what the polymorphic
 * types stand for.
 */
final class RoutineMatch {
    final RoutineDef routine;
    private final CallArguments given;
    private final Catalog catalog;
    private final List<RoutineDef.Parameter> parameters;

    /** For each argument, the position of its parameter. */
    private final int[] places;

    /** Whether the trailing arguments are the elements of a VARIADIC parameter. */
    final boolean spreads;

    /** What {@code anyelement} and {@code anycompatible} stand for, and the range type of each. */
    private final SqlType[] elements = {SqlType.UNKNOWN, SqlType.UNKNOWN};

    private final SqlType[] ranges = {SqlType.UNKNOWN, SqlType.UNKNOWN};

    private RoutineMatch(RoutineDef routine, CallArguments given, Catalog catalog) {
        this.routine = routine;
        this.given = given;
        this.catalog = catalog;
        this.parameters = routine.arguments();
        this.places = new int[given.values().size()];
        this.spreads =
                routine.isVariadic()
                        && !given.variadic()
                        && places.length >= parameters.size()
                        && given.names().stream().allMatch(String::isEmpty);
    }

    /** Null if the routine cannot take the arguments. */
    static @Nullable RoutineMatch of(RoutineDef routine, CallArguments given, Catalog catalog) {
        RoutineMatch match = new RoutineMatch(routine, given, catalog);
        return match.place() && IntStream.range(0, match.places.length).allMatch(match::accepts)
                ? match
                : null;
    }

    /** The type that an argument's parameter declares, or UNKNOWN if it is polymorphic. */
    SqlType declared(int argument) {
        SqlType type = parameters.get(places[argument]).type().in(catalog);
        return isSpread(argument) && type.isArray() ? type.element() : type;
    }

    /** What a declared type stands for in this call. */
    SqlType resolve(RoutineType type) {
        if (!type.isPolymorphic()) {
            return type.in(catalog).unbounded();
        }
        int family = type.isCompatible() ? 1 : 0;
        SqlType found = type.isAnyRange() ? ranges[family] : elements[family];
        if (found.equals(SqlType.UNKNOWN) && (!type.isCompatible() || type.isAnyRange())) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "could not determine polymorphic type because input has type unknown");
        }
        found = found.equals(SqlType.UNKNOWN) ? SqlType.TEXT : found;
        return type.isArray() ? SqlType.arrayOf(found) : found;
    }

    SqlType result() {
        List<RoutineDef.Parameter> outputs = routine.outputs();
        if (!routine.returnsOutputs()) {
            return resolve(routine.result());
        }
        List<Composite.Field> fields = new ArrayList<>();
        for (RoutineDef.Parameter output : outputs) {
            fields.add(
                    new Composite.Field(
                            output.name().isEmpty()
                                    ? "column" + (fields.size() + 1)
                                    : output.name(),
                            resolve(output.type())));
        }
        return SqlType.of(new Composite(null, List.copyOf(fields)));
    }

    /** One value of the right type for each parameter, defaults included. */
    List<Expr> arguments(Coercions coercions) {
        List<Expr> converted = new ArrayList<>();
        for (RoutineDef.Parameter parameter : parameters) {
            int place = converted.size();
            SqlType type = resolve(parameter.type());
            List<Expr> values =
                    IntStream.range(0, places.length)
                            .filter(i -> places[i] == place)
                            .mapToObj(given.values()::get)
                            .toList();
            Expr value =
                    values.isEmpty()
                            ? Objects.requireNonNull(parameter.defaultValue())
                            : values.get(0);
            if (spreads && parameter.mode() == RoutineDef.Mode.VARIADIC) {
                value =
                        new ArrayBinder(coercions, new Overloads(catalog.functions(), coercions))
                                .construct(
                                        values.stream()
                                                .map(each -> coercions.toKind(each, type.element()))
                                                .toList());
            }
            converted.add(
                    parameter.mode().isInput()
                            ? coercions.toKind(value, type)
                            : new Expr.Constant(type, null));
        }
        return List.copyOf(converted);
    }

    /** Which argument each of the routine's {@link RoutineDef#arguments} got, or -1. */
    List<Integer> sources() {
        return IntStream.range(0, parameters.size())
                .mapToObj(
                        place ->
                                IntStream.range(0, places.length)
                                        .filter(i -> places[i] == place)
                                        .findFirst()
                                        .orElse(-1))
                .toList();
    }

    private boolean isSpread(int argument) {
        return spreads && argument >= parameters.size() - 1;
    }

    private boolean place() {
        List<String> names = parameters.stream().map(RoutineDef.Parameter::name).toList();
        BitSet taken = new BitSet();
        for (int i = 0; i < places.length; i++) {
            String name = given.names().get(i);
            places[i] =
                    isSpread(i) ? parameters.size() - 1 : name.isEmpty() ? i : names.indexOf(name);
            if (places[i] < 0
                    || places[i] >= parameters.size()
                    || (taken.get(places[i]) && !isSpread(i))) {
                return false;
            }
            if (parameters.get(places[i]).mode() == RoutineDef.Mode.VARIADIC
                    && !spreads
                    && !given.variadic()) {
                return false;
            }
            taken.set(places[i]);
        }
        for (int place = taken.nextClearBit(0);
                place < parameters.size();
                place = taken.nextClearBit(place + 1)) {
            RoutineDef.Parameter absent = parameters.get(place);
            if (absent.defaultValue() == null
                    || (absent.type().isPolymorphic()
                            && !unify(
                                    absent.type(),
                                    absent.type().isArray(),
                                    absent.defaultValue().type().unbounded()))) {
                return false;
            }
        }
        return true;
    }

    private boolean accepts(int argument) {
        RoutineType type = parameters.get(places[argument]).type();
        SqlType actual = given.values().get(argument).type().unbounded();
        if (type.isPolymorphic()) {
            return unify(type, type.isArray() && !isSpread(argument), actual);
        }
        SqlType wanted = declared(argument).unbounded();
        return Casts.allows(actual, wanted, Casts.Place.IMPLICIT)
                || (wanted.kind().isObjectName()
                        && (actual.kind().isText()
                                || actual.kind().isInteger()
                                || actual.kind() == TypeKind.OID));
    }

    private boolean unify(RoutineType type, boolean wantsArray, SqlType actual) {
        if (actual.equals(SqlType.UNKNOWN)) {
            return true;
        }
        RoutineType.Pseudo pseudo = type.pseudo();
        boolean refusesArray =
                (type.isArray() && !wantsArray)
                        || pseudo == RoutineType.Pseudo.ANYNONARRAY
                        || pseudo == RoutineType.Pseudo.ANYCOMPATIBLENONARRAY;
        if ((actual.isArray() ? refusesArray : wantsArray)
                || (type.isAnyRange() && !actual.kind().isRange())
                || (pseudo == RoutineType.Pseudo.ANYENUM && actual.enumeration() == null)) {
            return false;
        }
        int family = type.isCompatible() ? 1 : 0;
        SqlType element = wantsArray || type.isAnyRange() ? actual.element() : actual;
        SqlType known = elements[family];
        SqlType common =
                known.equals(SqlType.UNKNOWN)
                        ? element
                        : type.isCompatible()
                                ? Coercions.common(known, element)
                                : known.isSameKindAs(element) ? known : null;
        elements[family] = common == null ? known : common;
        ranges[family] = type.isAnyRange() ? actual : ranges[family];
        return common != null;
    }
}
