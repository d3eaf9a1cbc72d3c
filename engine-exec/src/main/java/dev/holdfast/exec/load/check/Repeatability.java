package dev.holdfast.exec.load.check;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
import dev.holdfast.exec.constraint.NewKeyEnforcer;
import dev.holdfast.exec.constraint.TableRules;
import dev.holdfast.exec.constraint.UniqueEnforcer;
import dev.holdfast.exec.expr.function.BuiltInFunctions;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.load.reject.RejectingLoad;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.List;

/**
 * Tells where a row's fate depends only on its own values and on keys, so that rows can be judged
 * in any order, on any thread, and twice.
 */
final class Repeatability {
    private Repeatability() {}

    /**
     * A trigger or a function of the schema may read any table, and a domain's rule may be reached
     * from any expression.
     */
    static boolean holdsForSchema(List<RejectingLoad.Source> sources, WriteContext context) {
        for (RejectingLoad.Source source : sources) {
            if (TriggerDef.within(context.catalog(), source.table())
                            .anyMatch(
                                    trigger ->
                                            trigger.rule()
                                                    .events()
                                                    .contains(TriggerRule.Event.INSERT))
                    || expressionsOf(source.table()).stream()
                            .anyMatch(Repeatability::mayReadTables)) {
                return false;
            }
        }
        for (DomainDef domain : context.catalog().all(DomainDef.class)) {
            if (!holdsForChecks(domain.constraints())
                    || (domain.defaultValue() != null && mayReadTables(domain.defaultValue()))) {
                return false;
            }
        }
        return true;
    }

    static boolean holdsForRules(TableRules rules, TableDef table) {
        for (NewKeyEnforcer key : rules.keys()) {
            boolean byEquality =
                    key instanceof UniqueEnforcer unique
                            ? unique.index().key().isEquality()
                            : key instanceof ForeignKeyEnforcer foreign && !foreign.key().period();
            if (!byEquality) {
                return false;
            }
        }
        for (ColumnDef column : table.storedColumns()) {
            if (column.generation() != null && !holdsFor(column.generation())) {
                return false;
            }
        }
        return holdsForChecks(table.constraints());
    }

    /** Whether it holds for the defaults of all the columns but the {@code given}. */
    static boolean holdsForDefaults(TableDef table, List<ColumnDef> given) {
        for (ColumnDef column : table.writableColumns()) {
            if (!given.contains(column) && !holdsFor(RowAssembler.defaultOf(column))) {
                return false;
            }
        }
        return true;
    }

    private static boolean holdsForChecks(List<ConstraintDef> constraints) {
        for (ConstraintDef constraint : constraints) {
            if (constraint.rule() instanceof Rule.Check check && !holdsFor(check.condition())) {
                return false;
            }
        }
        return true;
    }

    private static List<Expr> expressionsOf(TableDef table) {
        List<Expr> all = new ArrayList<>();
        for (ColumnDef column : table.storedColumns()) {
            all.add(
                    column.generation() != null
                            ? column.generation()
                            : RowAssembler.defaultOf(column));
        }
        for (ConstraintDef constraint : table.constraints()) {
            if (constraint.rule() instanceof Rule.Check check) {
                all.add(check.condition());
            }
        }
        for (IndexDef index : table.indexes()) {
            index.shape().terms().forEach(term -> all.add(term.value()));
            if (index.shape().predicate() != null) {
                all.add(index.shape().predicate());
            }
        }
        return all;
    }

    private static boolean holdsFor(Expr expr) {
        return !expr.isVolatile() && !mayReadTables(expr);
    }

    private static boolean mayReadTables(Expr expr) {
        return expr.contains(
                node ->
                        node instanceof Expr.Subquery
                                || (node instanceof Expr.Call call
                                        && !BuiltInFunctions.includes(call.function())));
    }
}
