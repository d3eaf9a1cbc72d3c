package dev.holdfast.exec.write;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.enforce.KeyEnforcer;
import dev.holdfast.exec.enforce.OffendingRow;
import dev.holdfast.exec.run.Execution;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/** The checks that wait until a statement has written all its rows. */
public final class EndOfStatement {
    private record Recheck(KeyEnforcer enforcer, InputPositions positions, RoaringBitmap rows) {}

    private final Execution execution;
    private final List<Recheck> rechecks = new ArrayList<>();

    public EndOfStatement(Execution execution) {
        this.execution = execution;
    }

    /** The set of rows that the enforcer will judge, for the caller to add to. */
    @SuppressWarnings(
            "ReferenceEquality") // Comparing enforcers by value would compare whole tables.
    public RoaringBitmap recheck(KeyEnforcer enforcer, InputPositions positions) {
        for (Recheck recheck : rechecks) {
            if (recheck.enforcer == enforcer && recheck.positions == positions) {
                return recheck.rows;
            }
        }
        rechecks.add(new Recheck(enforcer, positions, new RoaringBitmap()));
        return rechecks.get(rechecks.size() - 1).rows;
    }

    /** Throws the error of the earliest row that breaks a rule, and of its oldest rule. */
    public void run() {
        SqlException first = null;
        long firstPosition = Long.MAX_VALUE;
        rechecks.sort(
                Comparator.comparingInt(
                        recheck ->
                                execution
                                        .engine()
                                        .rules(recheck.enforcer.table())
                                        .foreignKeys()
                                        .indexOf(recheck.enforcer)));
        for (Recheck recheck : rechecks) {
            KeyEnforcer enforcer = recheck.enforcer;
            RoaringBitmap violators = enforcer.violators(recheck.rows, execution);
            InputPositions.Place place =
                    violators.isEmpty() ? null : recheck.positions.earliest(violators);
            if (place != null && place.position() < firstPosition) {
                firstPosition = place.position();
                first =
                        enforcer.explain(
                                OffendingRow.stored(
                                        enforcer.table(),
                                        enforcer.columns(),
                                        place.row(),
                                        place.position(),
                                        execution));
            }
        }
        rechecks.clear();
        if (first != null) {
            throw first;
        }
    }
}
