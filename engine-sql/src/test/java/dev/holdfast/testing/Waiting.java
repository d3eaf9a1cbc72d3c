package dev.holdfast.testing;

import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Tells a test when another thread's statement has come to wait, from the graph in which deadlocks
 * are found.
 */
public final class Waiting {
    private Waiting() {}

    /** Whether the session waits for a transaction that is still in its way. */
    public static boolean isWaiting(SqlSession session) {
        try {
            Object waits =
                    field(
                            ((SqlDatabase) field(session, "database"))
                                    .engine()
                                    .store()
                                    .transactions(),
                            "waits");
            Method stillBlocks = Blocker.class.getDeclaredMethod("stillBlocks");
            stillBlocks.setAccessible(true);
            synchronized (waits) {
                for (Map.Entry<?, ?> wait : ((Map<?, ?>) field(waits, "waiting")).entrySet()) {
                    if (((Transaction) wait.getKey()).interrupts() == session.interrupts()) {
                        return (Boolean) stillBlocks.invoke(field(wait.getValue(), "blocker"));
                    }
                }
            }
            return false;
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(e.getMessage(), e);
        }
    }

    /** The sessions that are open. */
    public static Set<SqlSession> sessionsOf(SqlDatabase database) {
        try {
            synchronized (database) {
                return ((Set<?>) field(database, "sessions"))
                        .stream().map(SqlSession.class::cast).collect(Collectors.toSet());
            }
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(e.getMessage(), e);
        }
    }

    private static Object field(Object owner, String name) throws ReflectiveOperationException {
        Field field = owner.getClass().getDeclaredField(name);
        field.setAccessible(true);
        return field.get(owner);
    }
}
