package dev.holdfast.exec.write;

import java.util.Map;

/** A registered function, as one session calls it. */
public interface TriggerFunction {
    /** Returns why each refused row is refused, by its index. */
    Map<Integer, String> call(TriggerRows rows);
}
