package dev.holdfast.sql.session;

import dev.holdfast.exec.write.TriggerRows;
import java.util.Map;

/** A registered trigger function, for any session of its database. */
public interface TriggerCallback {
    /** Returns why each refused row is refused, by its index. */
    Map<Integer, String> call(SqlSession session, TriggerRows rows);
}
