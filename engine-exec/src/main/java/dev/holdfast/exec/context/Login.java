package dev.holdfast.exec.context;

import java.util.List;

/**
 * Who a session of a listener is, and where. {@code processId} names it to those who would stop it.
 */
public record Login(String user, String database, int processId, Server server) {
    /** What a session may know of, and do to, the rest of its listener. */
    public interface Server {
        List<String> databases();

        List<Login> logins();

        /**
         * Cancels a session's statement, or with {@code ends} ends the session. False if there is
         * no such session.
         */
        boolean signal(int processId, boolean ends);
    }
}
