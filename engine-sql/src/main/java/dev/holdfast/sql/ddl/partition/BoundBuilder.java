package dev.holdfast.sql.ddl.partition;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.PartitionBound;
import dev.holdfast.catalog.schema.PartitionKey;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.catalog.text.PartitionText;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ValueOrder;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.PartitionRows;
import dev.holdfast.exec.expr.eval.Interpreter;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.sql.ast.PartitionSyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.ddl.table.ColumnBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Computes the bound of a new partition of {@code parent}, and checks that no other partition takes
 * its rows.
 */
record BoundBuilder(BindContext binding, DdlContext context, TableDef parent, String name) {
    PartitionBound build(PartitionSyntax.Bound written) {
        PartitionBound bound = bind(written);
        for (TableDef sibling : context.catalog().partitionsOf(parent.oid())) {
            if (overlap(bound, PartitionTree.boundOf(sibling))) {
                throw invalid(
                        "partition \""
                                + name
                                + "\" "
                                + (bound instanceof PartitionBound.Default
                                        ? "conflicts with existing default"
                                        : "would overlap")
                                + " partition \""
                                + sibling.name()
                                + "\"");
            }
        }
        PartitionTree tree = new PartitionTree(context.catalog());
        TableDef root = tree.rootOf(parent);
        for (TableDef sibling : context.catalog().partitionsOf(parent.oid())) {
            if (PartitionTree.boundOf(sibling) instanceof PartitionBound.Default
                    && new PartitionRows(context)
                            .exist(
                                    root,
                                    Exprs.and(
                                            List.of(
                                                    tree.condition(parent, root),
                                                    tree.condition(parent, bound, root))))) {
                throw SqlState.CHECK_VIOLATION.error(
                        "updated partition constraint for default partition \""
                                + sibling.name()
                                + "\" would be violated by some row");
            }
        }
        return bound;
    }

    private PartitionBound bind(PartitionSyntax.Bound written) {
        PartitionKey key = PartitionTree.keyOf(parent);
        if (written.strategy() == null) {
            if (key.strategy() == PartitionKey.Strategy.HASH) {
                throw malformed("a hash-partitioned table may not have a default partition");
            }
            return new PartitionBound.Default();
        } else if (written.strategy() != key.strategy()) {
            throw malformed(
                    "invalid bound specification for a "
                            + key.strategy().name().toLowerCase(Locale.ROOT)
                            + " partition");
        }
        return switch (key.strategy()) {
            case LIST ->
                    new PartitionBound.Listed(
                            written.from().stream()
                                    .map(value -> value(value, key.terms().get(0)))
                                    .distinct()
                                    .toList());
            case RANGE -> range(end(written.from(), "FROM"), end(written.to(), "TO"));
            case HASH -> remainder(written.modulus(), written.remainder());
        };
    }

    private PartitionBound range(List<PartitionBound.Limit> from, List<PartitionBound.Limit> to) {
        if (PartitionBound.Between.compare(from, to) >= 0) {
            throw invalid("empty range bound specified for partition \"" + name + "\"")
                    .withDetail(
                            "Specified lower bound "
                                    + PartitionText.end(from)
                                    + " is greater than or equal to upper bound "
                                    + PartitionText.end(to)
                                    + ".");
        }
        return new PartitionBound.Between(from, to);
    }

    private PartitionBound remainder(int modulus, int remainder) {
        if (modulus <= 0) {
            throw malformed(
                    "modulus for hash partition must be an integer value greater than zero");
        } else if (remainder >= modulus) {
            throw malformed("remainder for hash partition must be less than modulus");
        }
        for (TableDef sibling : context.catalog().partitionsOf(parent.oid())) {
            int other = ((PartitionBound.Remainder) PartitionTree.boundOf(sibling)).modulus();
            if (modulus % other != 0 && other % modulus != 0) {
                throw invalid(
                        "every hash partition modulus must be a factor of the next larger modulus");
            }
        }
        return new PartitionBound.Remainder(modulus, remainder);
    }

    private List<PartitionBound.Limit> end(List<Syntax> written, String word) {
        List<Expr> terms = PartitionTree.keyOf(parent).terms();
        if (written.size() != terms.size()) {
            throw malformed(word + " must specify exactly one value per partitioning column");
        }
        List<PartitionBound.Limit> limits = new ArrayList<>();
        int previous = 0;
        for (int i = 0; i < terms.size(); i++) {
            String bare =
                    written.get(i) instanceof Syntax.Reference reference
                                    && reference.qualifiers().isEmpty()
                            ? reference.name()
                            : "";
            int infinity = bare.equals("minvalue") ? -1 : bare.equals("maxvalue") ? 1 : 0;
            if (previous != 0 && infinity != previous) {
                String extreme = previous < 0 ? "MINVALUE" : "MAXVALUE";
                throw SqlState.DATATYPE_MISMATCH.error(
                        "every bound following " + extreme + " must also be " + extreme);
            }
            Expr.Constant value =
                    infinity == 0
                            ? value(written.get(i), terms.get(i))
                            : new Expr.Constant(terms.get(i).type().base().unbounded(), null);
            if (infinity == 0 && value.value() == null) {
                throw invalid("cannot specify NULL in range bound");
            }
            limits.add(new PartitionBound.Limit(infinity, value));
            previous = infinity;
        }
        return List.copyOf(limits);
    }

    private Expr.Constant value(Syntax written, Expr term) {
        String column = ExprText.over(parent, context.catalog(), ExprText.Style.PLAIN).of(term);
        Expr value =
                new ColumnBuilder(binding, context)
                        .columnlessValue(
                                written, column, term.type(), "partition bound expression");
        return new Expr.Constant(
                term.type().base().unbounded(),
                Interpreter.valueOf(new Expr.Cast(value, term.type(), false), context));
    }

    private static boolean overlap(PartitionBound left, PartitionBound right) {
        if (left instanceof PartitionBound.Listed a && right instanceof PartitionBound.Listed b) {
            return a.values().stream()
                    .anyMatch(
                            one ->
                                    b.values().stream()
                                            .anyMatch(
                                                    other ->
                                                            ValueOrder.compareNullsLast(
                                                                            one.type(),
                                                                            one.value(),
                                                                            other.value())
                                                                    == 0));
        } else if (left instanceof PartitionBound.Between a
                && right instanceof PartitionBound.Between b) {
            return PartitionBound.Between.compare(a.from(), b.to()) < 0
                    && PartitionBound.Between.compare(b.from(), a.to()) < 0;
        } else if (left instanceof PartitionBound.Remainder a
                && right instanceof PartitionBound.Remainder b) {
            int modulus = Math.min(a.modulus(), b.modulus());
            return a.remainder() % modulus == b.remainder() % modulus;
        }
        return left.equals(right);
    }

    private static SqlException invalid(String message) {
        return SqlState.INVALID_OBJECT_DEFINITION.error(message);
    }

    private static SqlException malformed(String message) {
        return SqlState.INVALID_TABLE_DEFINITION.error(message);
    }
}
