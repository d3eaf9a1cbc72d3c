package dev.holdfast.model;

import dev.holdfast.testing.LongRun;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.PropagationMode;
import net.jqwik.api.state.ActionChain;

/** Holdfast against the reference model. The build runs this at several batch sizes. */
@AddLifecycleHook(value = LongRun.class, propagateTo = PropagationMode.ALL_DESCENDANTS)
class ModelTest {
    @Property(seed = "19", tries = 25, shrinking = ShrinkingMode.OFF)
    void everyStepGivesWhatTheModelPredicts(@ForAll("chains") ActionChain<Trial> chain) {
        Trial.check(chain, AgainstModel::new);
    }

    @Provide
    Arbitrary<ActionChain<Trial>> chains() {
        return Trial.chains(AgainstModel::new);
    }

    static final class AgainstModel extends Trial {
        @Override
        Answer judge(Step step) {
            Answer answer = holdfast.take(step, tablesAfter(step));
            model =
                    explain(step, answer, false)
                            .orElseThrow(
                                    () ->
                                            new AssertionError(
                                                    "Holdfast: "
                                                            + answer
                                                            + "\nmodel: "
                                                            + model.predict(step, Schedule.PLAIN)))
                            .next();
            return answer;
        }
    }
}
