package dev.holdfast.model;

import dev.holdfast.model.Step.Control;
import dev.holdfast.model.Step.Control.Verb;
import dev.holdfast.testing.LongRun;
import java.util.Optional;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.PropagationMode;
import net.jqwik.api.state.ActionChain;

/** Holdfast against a real PostgreSQL. */
@AddLifecycleHook(value = LongRun.class, propagateTo = PropagationMode.ALL_DESCENDANTS)
class DifferentialTest {
    @Property(seed = "20", tries = 25, shrinking = ShrinkingMode.OFF)
    void everyStepGivesWhatPostgresGives(@ForAll("chains") ActionChain<Trial> chain) {
        Trial.check(chain, AgainstPostgres::new);
    }

    @Provide
    Arbitrary<ActionChain<Trial>> chains() {
        return Trial.chains(AgainstPostgres::new);
    }

    /**
     * The answers may differ only where the model accounts for it: it must give PostgreSQL's exact
     * answer a row at a time, and Holdfast's a set at a time. Whatever the model makes depend on
     * its {@link Schedule} is among the differences in rules of docs/compatibility.md.
     */
    static final class AgainstPostgres extends Trial {
        private final Subject postgres = new PostgresSubject();

        /** A step on which the two are expected to part is undone, so that the trial can go on. */
        @Override
        Answer judge(Step step) {
            ReferenceModel.Prediction bySet = model.predict(step, Schedule.PLAIN);
            ReferenceModel.Prediction byRow = model.predict(step, new Schedule(true, 0));
            if (!(step instanceof RowStep)
                    || (bySet.broken().isEmpty() == byRow.broken().isEmpty()
                            && bySet.next().contents().equals(byRow.next().contents()))) {
                return compare(step);
            }
            boolean open = model.open();
            compare(open ? new Control(Verb.SAVEPOINT, "apart") : new Control(Verb.BEGIN, ""));
            Answer ours = compare(step);
            compare(open ? new Control(Verb.ROLLBACK_TO, "apart") : new Control(Verb.ROLLBACK, ""));
            return ours;
        }

        private Answer compare(Step step) {
            Answer ours = holdfast.take(step, tablesAfter(step));
            Answer theirs = postgres.take(step, tablesAfter(step));
            Optional<ReferenceModel.Prediction> bySet = explain(step, ours, false);
            // An internal error is no verdict. PostgreSQL 19.0 has one for DDL in a savepoint that
            // follows ALTER DOMAIN DROP CONSTRAINT.
            boolean crashed = "XX000".equals(theirs.state());
            if (bySet.isEmpty()
                    || (!crashed
                            && !ours.equals(theirs)
                            && explain(step, theirs, true).isEmpty())) {
                throw new AssertionError(
                        "Holdfast: "
                                + ours
                                + "\nPostgreSQL: "
                                + theirs
                                + "\nmodel: "
                                + model.predict(step, Schedule.PLAIN));
            }
            parted =
                    crashed
                            || (!ours.equals(theirs)
                                    && (ours.state() == null || theirs.state() == null));
            model = bySet.get().next();
            return ours;
        }

        @Override
        public void close() {
            postgres.close();
            super.close();
        }
    }
}
