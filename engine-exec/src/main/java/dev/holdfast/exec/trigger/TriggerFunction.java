package dev.holdfast.exec.trigger;

import dev.holdfast.exec.run.Work;
import java.util.Map;

/** A registered function, as one session calls it. */
public interface TriggerFunction {
    /**
     * Returns why each refused row is refused, by its index. The statements that it runs go to
     * {@code work}.
     */
    Map<Integer, String> call(Work work, TriggerRows rows);
}
