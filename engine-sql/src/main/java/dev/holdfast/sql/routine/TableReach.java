package dev.holdfast.sql.routine;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.RoutineType;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.parse.BodyWords;
import dev.holdfast.sql.parse.Parser;
import dev.holdfast.sql.parse.RoutineParser;
import dev.holdfast.sql.routine.frame.Fragment;
import dev.holdfast.sql.routine.plpgsql.PlBody;
import java.util.HashSet;
import java.util.Set;

/**
 * Finds out whether a routine may reach a table, or what an earlier call has left in the session.
 * In doubt, it may.
 */
final class TableReach {
    /** The words of PL/pgSQL that run SQL which is not in the body. */
    private static final Set<String> INDIRECT = Set.of("execute", "fetch", "move");

    /** Within one expression, the words that start a subquery or use a sequence. */
    private static final Set<String> REACHING =
            Set.of("select", "table", "nextval", "currval", "lastval", "setval");

    private final Catalog catalog;
    private final Set<Integer> visited = new HashSet<>();

    private TableReach(Catalog catalog) {
        this.catalog = catalog;
    }

    static boolean isPossible(RoutineDef routine, Catalog catalog) {
        TableReach search = new TableReach(catalog);
        // Any variable or field may be of a domain, whose rules run at each assignment.
        return search.reaches(routine)
                || catalog.all(DomainDef.class).stream().anyMatch(search::reaches);
    }

    private boolean reaches(DomainDef domain) {
        return DomainDef.checksOf(domain.type(), catalog).stream()
                .anyMatch(check -> reaches(check.condition()));
    }

    private boolean reaches(Expr expr) {
        return expr.contains(
                node ->
                        RoutineReference.isCall(node)
                                && reaches(RoutineDef.calledBy((Expr.Call) node, catalog)));
    }

    private boolean reaches(RoutineDef routine) {
        if (!visited.add(routine.oid())) {
            return false;
        }
        if (routine.parameters().stream()
                .anyMatch(
                        each ->
                                each.defaultValue() != null
                                        && (each.defaultValue().isVolatile()
                                                || reaches(each.defaultValue())))) {
            return true;
        }
        try {
            if (routine.body() instanceof RoutineBody.Standard standard) {
                return RoutineParser.statementsOf(standard.source().text(), true).stream()
                                .anyMatch(this::reaches)
                        || standard.source().inputs().size() > 0;
            }
            if (!(routine.body() instanceof RoutineBody.Quoted quoted)) {
                return true;
            }
            if (quoted.language().equals(RoutineBody.SQL)) {
                return RoutineParser.statementsOf(quoted.text(), false).stream()
                        .anyMatch(this::reaches);
            }
            return BodyWords.of(quoted.text()).stream().anyMatch(INDIRECT::contains)
                    || new PlBody(routine, quoted.text())
                            .program().fragments().stream().anyMatch(sql -> reaches(sql.text()));
        } catch (SqlException wrong) {
            // A call reports it, if one ever gets there.
            return true;
        }
    }

    private boolean reaches(String sql) {
        return !Fragment.isExpressionList(Parser.parse(sql, false).statements().get(0))
                || BodyWords.of(sql).stream()
                        .skip(1)
                        .anyMatch(
                                word ->
                                        REACHING.contains(word)
                                                || catalog.routinesNamed(word).stream()
                                                        .anyMatch(
                                                                other ->
                                                                        !other.returns(
                                                                                        RoutineType
                                                                                                .Pseudo
                                                                                                .TRIGGER)
                                                                                && reaches(other)));
    }
}
