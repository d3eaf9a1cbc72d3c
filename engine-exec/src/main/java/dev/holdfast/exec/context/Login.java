package dev.holdfast.exec.context;

import java.util.List;
import java.util.function.Supplier;

/**
 * Who a session is, and where.
 *
 * @param processId what names the session to a cancel request; 0 without a listener
 * @param databases gives the names of all the databases that are served beside its own, and of that
 *     one
 */
public record Login(
        String user, String database, int processId, Supplier<List<String>> databases) {}
