package dev.holdfast.exec.expr.compile;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.vector.Batch;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A quick proof that a condition is false for no row of a batch, for the commonest CHECKs: ANDs of
 * {@link Clause}s. A kernel packs its results into bits, one row at a time. The code of a clause
 * only counts, several rows at a time.
 */
public final class CheckPrefilter {

    /** Each clause is a class and a pass over the rows. */
    private static final int MAX_CLAUSES = 16;

    @SuppressWarnings("ArrayRecordComponent") // Passes are never compared.
    private record Pass(FailureCounter counter, int[] columns) {}

    private final List<Clause> clauses;

    /** Written racily: at worst, the counters are looked up twice. */
    private volatile Pass @Nullable [] passes;

    private CheckPrefilter(List<Clause> clauses) {
        this.clauses = clauses;
    }

    /** The prefilter of a condition, or null if it is not of that form. */
    public static @Nullable CheckPrefilter of(Expr condition) {
        List<Clause> clauses = new ArrayList<>();
        return collect(condition, clauses) && clauses.size() <= MAX_CLAUSES
                ? new CheckPrefilter(List.copyOf(clauses))
                : null;
    }

    /** Whether the condition is true or NULL for every row. */
    public boolean passesAll(Batch rows) {
        if (rows.size() >= FailureCounter.MAX_ROWS) {
            return false;
        }
        for (Pass pass : passes()) {
            int even = rows.size() & ~1;
            long failures =
                    (even == 0 ? 0 : pass.counter.countFirst(rows, even))
                            + pass.counter.countChosen(rows, even, rows.size() & 1);
            if (failures > 0 && failures > countUnderNulls(pass, rows)) {
                return false;
            }
        }
        return true;
    }

    private static boolean collect(Expr condition, List<Clause> clauses) {
        if (condition instanceof Expr.Logic logic && logic.and()) {
            return logic.terms().stream().allMatch(term -> collect(term, clauses));
        }
        Clause clause = Clause.of(condition);
        return clause != null && clauses.add(clause);
    }

    private Pass[] passes() {
        Pass[] known = passes;
        if (known == null) {
            known = clauses.stream().map(CheckPrefilter::passOf).toArray(Pass[]::new);
            passes = known;
        }
        return known;
    }

    private static Pass passOf(Clause clause) {
        return new Pass(
                ClauseCompiler.compile(clause),
                clause.columns().stream().mapToInt(Expr.Column::position).toArray());
    }

    private static long countUnderNulls(Pass pass, Batch rows) {
        long failures = 0;
        for (int first = 0; first < rows.size(); first += Long.SIZE) {
            long valid = -1;
            for (int column : pass.columns) {
                valid &= Bits.word(rows.column(column).validityAddress(), first >>> 6);
            }
            failures +=
                    pass.counter.countChosen(
                            rows, first, ~valid & Bits.lowMask(rows.size() - first));
        }
        return failures;
    }
}
