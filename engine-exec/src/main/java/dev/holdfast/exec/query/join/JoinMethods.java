package dev.holdfast.exec.query.join;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Index;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.AccessPath;
import dev.holdfast.exec.query.EqualKeys;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.IndexLookUp;
import dev.holdfast.exec.query.Scan;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Chooses how to join two planned sides: by an index or by hashing, and which side to hash. */
final class JoinMethods {
    /** A look-up costs about as much as scanning and hashing this many rows. */
    private static final double LOOK_UP_COST = 4;

    private static final double FETCH_COST = 2;
    private static final double ASSUMED_ROWS_PER_KEY = 10;

    private final QueryContext context;

    JoinMethods(QueryContext context) {
        this.context = context;
    }

    Join choose(JoinKind kind, JoinInput left, JoinInput right, List<Expr> terms) {
        JoinKind mirrored = JoinKind.keeping(kind.keepsRight(), kind.keepsLeft());
        Join join = byIndex(kind, left, right, terms);
        if (join == null && kind.givesPairs()) {
            join = byIndex(mirrored, right, left, terms);
        }
        if (join != null) {
            return join;
        }
        return kind.givesPairs() && left.rows() < right.rows()
                ? new Join(mirrored, right, left, keys(right, left, terms), null)
                : new Join(kind, left, right, keys(left, right, terms), null);
    }

    static EqualKeys keys(JoinInput left, JoinInput right, List<Expr> terms) {
        return EqualKeys.of(terms, left::supplies, right::supplies);
    }

    /**
     * Null unless the right side is a table with an index on the keys, and looking them up is
     * worthwhile.
     */
    @Nullable Join byIndex(JoinKind kind, JoinInput left, JoinInput right, List<Expr> terms) {
        if (kind.keepsRight()
                || !(right.plan() instanceof ShiftColumns shifted
                        && shifted.input() instanceof Scan scan)) {
            return null;
        }
        boolean narrowed = !new AccessPath(scan, context).indexes().isEmpty();

        EqualKeys keys = keys(left, right, terms);
        List<Integer> columns =
                keys.right().stream()
                        .map(
                                key ->
                                        Exprs.withoutWidening(key) instanceof Expr.Column column
                                                ? column.position() - shifted.offset()
                                                : -1)
                        .toList();
        Index index = IndexLookUp.best(scan.table(), columns::contains, context);
        // With nothing else to test, the first row of a key decides a semi-join or an anti-join.
        boolean firstDecides =
                index != null
                        && !kind.givesPairs()
                        && keys.rest().isEmpty()
                        && columns.size() == index.key().columns().size()
                        && scan.condition().equals(Expr.Constant.TRUE);
        if (index == null
                || left.rows() * lookUpCost(scan.table(), index, firstDecides)
                        > (narrowed ? right.rows() : size(scan.table()))) {
            return null;
        }
        List<Integer> used = index.key().columns().stream().map(columns::indexOf).toList();
        List<Expr> rest =
                new ArrayList<>(Exprs.conjuncts(Exprs.shift(scan.condition(), shifted.offset())));
        IntStream.range(0, columns.size())
                .filter(i -> !used.contains(i))
                .forEach(i -> rest.add(keys.equality(i)));
        rest.addAll(keys.rest());
        return new Join(
                kind,
                left,
                right,
                new EqualKeys(
                        used.stream().map(keys.left()::get).toList(),
                        used.stream().map(keys.right()::get).toList(),
                        rest),
                index);
    }

    /** The rows of one key of a foreign key's index are taken to be those of an average parent. */
    private double lookUpCost(TableDef table, Index index, boolean firstDecides) {
        if (!index.key().repeats()) {
            return LOOK_UP_COST;
        }
        double rows = ASSUMED_ROWS_PER_KEY;
        for (ConstraintDef constraint : table.constraints()) {
            if (constraint.rule() instanceof Rule.ForeignKey key && key.storeId() == index.id()) {
                rows = size(table) / Math.max(1, size(context.catalog().table(key.parentOid())));
            }
        }
        return LOOK_UP_COST
                + (firstDecides ? Math.min(rows, IndexMatches.FIRST_CANDIDATES) : rows)
                        * FETCH_COST;
    }

    /** Sizing a table is not reading it, as far as isolation goes. */
    private double size(TableDef table) {
        return (double) context.tables().storedForWriting(table).estimatedRows();
    }
}
