package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.Zones;
import dev.holdfast.exec.expr.function.BuiltInFunctions;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.ArrayList;
import java.util.List;

/**
 * Gives an abbreviation in AT TIME ZONE and its like the meaning that it has in the session's zone.
 * That is settled here and not in the functions, so that a stored rule or index is the same for
 * every session.
 */
final class ZoneArguments {
    private ZoneArguments() {}

    /** A zone that is computed is left as it is, unless the call is part of a query. */
    static Expr inSession(Expr bound, BindContext binding, boolean inQuery) {
        if (!(bound instanceof Expr.Call call) || !BuiltInFunctions.includes(call.function())) {
            return bound;
        }
        int place =
                switch (call.function().name()) {
                    case "timezone" -> 0;
                    case "date_trunc", "date_add", "date_subtract" -> 2;
                    case "make_timestamptz" -> 6;
                    default -> Integer.MAX_VALUE;
                };
        List<Expr> arguments = new ArrayList<>(call.arguments());
        if (place >= arguments.size()
                || !arguments.get(place).type().kind().isText()
                || binding.zone().getRules().isFixedOffset()) {
            return bound;
        }
        Expr zone = arguments.get(place);
        if (zone instanceof Expr.Constant constant) {
            if (constant.value() instanceof String name) {
                arguments.set(
                        place,
                        new Expr.Constant(zone.type(), Zones.inSession(name, binding.zone())));
            }
        } else if (inQuery) {
            arguments.set(
                    place,
                    binding.catalog()
                            .functions()
                            .call(
                                    "ZONE IN SESSION(text,text)",
                                    zone,
                                    new Expr.Constant(SqlType.TEXT, binding.zone().getId())));
        }
        return call.with(List.copyOf(arguments));
    }
}
