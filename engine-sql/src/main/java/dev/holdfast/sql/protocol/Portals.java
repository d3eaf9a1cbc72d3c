package dev.holdfast.sql.protocol;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Result;
import dev.holdfast.sql.ast.CopySyntax;
import dev.holdfast.sql.ast.CursorSyntax;
import dev.holdfast.sql.ast.DiscardSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.ResultColumns;
import dev.holdfast.sql.session.SqlSession;
import dev.holdfast.sql.session.TypedStatement;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The portals of one connection by name, which the cursors of DECLARE are among, and the starting
 * of their statements.
 */
final class Portals {
    private final SqlSession session;
    private final Function<CopySyntax, Result> copier;
    private final Map<String, Portal> byName = new HashMap<>();

    /** {@code copier} runs a COPY whose data the client sends or takes. */
    Portals(SqlSession session, Function<CopySyntax, Result> copier) {
        this.session = session;
        this.copier = copier;
    }

    /** Only the unnamed portal replaces an earlier one. */
    void add(String name, Portal portal) {
        if (!name.isEmpty() && find(name) != null) {
            throw SqlState.DUPLICATE_CURSOR.error("cursor \"" + name + "\" already exists");
        }
        close(name);
        byName.put(name, portal);
    }

    /** {@code kind} is what the client calls it. */
    Portal get(String name, String kind) {
        Portal portal = find(name);
        if (portal == null) {
            throw SqlState.INVALID_CURSOR_NAME.error(kind + " \"" + name + "\" does not exist");
        }
        return portal;
    }

    /** Those of a statement, or for a FETCH those of its cursor. */
    @Nullable ResultColumns columnsOf(@Nullable Prepared statement, @Nullable ResultColumns own) {
        Portal cursor =
                statement != null
                                && statement.statement() instanceof CursorSyntax.Fetch fetch
                                && !fetch.skips()
                        ? find(fetch.name())
                        : null;
        return cursor != null ? cursor.columns : own;
    }

    void close(String name) {
        Portal portal = byName.remove(name);
        if (portal != null) {
            portal.close();
        }
    }

    void endTransaction() {
        closeIf(portal -> !portal.held || portal.isLost());
    }

    /** Runs a portal's statement, up to its first row. */
    void start(Portal portal) {
        Prepared prepared = Objects.requireNonNull(portal.statement);
        Statement statement = prepared.statement();
        // A portal whose statement fails must not run a second time.
        portal.deliver(Result.of(""), session);
        if (statement instanceof CursorSyntax cursor) {
            session.requireRunnable(prepared);
            run(cursor, prepared, portal);
            return;
        }
        Result result =
                statement instanceof CopySyntax copy && copy.usesStream()
                        ? copier.apply(copy)
                        : session.execute(prepared, portal.arguments);
        portal.deliver(result, session);
        if (result.rows() != null) {
            requireColumns(portal, ResultColumns.of(result.rows()));
        }
        if (prepared.endsTransaction()) {
            endTransaction();
        } else if (statement instanceof DiscardSyntax discard
                && discard.target() == DiscardSyntax.Target.ALL) {
            closeIf(any -> true);
        }
    }

    private void run(CursorSyntax syntax, Prepared prepared, Portal portal) {
        if (syntax instanceof CursorSyntax.Declare declare) {
            declare(
                    declare,
                    new Portal(
                            prepared.part(declare.query()),
                            portal.arguments,
                            null,
                            declare.binary() ? Formats.BINARY : Formats.TEXT));
            portal.deliver(Result.of("DECLARE CURSOR"), session);
        } else if (syntax instanceof CursorSyntax.Fetch fetch) {
            fetch(fetch, portal);
        } else {
            String name = ((CursorSyntax.Close) syntax).name();
            Portal named = name == null ? null : get(name, "cursor");
            closeIf(other -> named == null || other == named);
            portal.deliver(Result.of(name == null ? "CLOSE CURSOR ALL" : "CLOSE CURSOR"), session);
        }
    }

    private void declare(CursorSyntax.Declare declare, Portal cursor) {
        if (!declare.hold() && !session.isInTransaction()) {
            throw SqlState.NO_ACTIVE_SQL_TRANSACTION.error(
                    "DECLARE CURSOR can only be used in transaction blocks");
        }
        add(declare.name(), cursor);
        try {
            start(cursor);
        } catch (RuntimeException | Error e) {
            close(declare.name());
            throw e;
        }
        cursor.held = declare.hold();
    }

    private void fetch(CursorSyntax.Fetch fetch, Portal portal) {
        Portal cursor = get(fetch.name(), "cursor");
        if (!cursor.hasStarted() && cursor.columns != null) {
            start(cursor);
        }
        if (!cursor.hasRows()) {
            throw cannotRun(fetch.name());
        }
        if (fetch.skips()) {
            portal.deliver(new Result("MOVE", cursor.skip(fetch.count()), null), session);
            return;
        }
        // Only in a simple query does BINARY count. Bind says by itself which form it wants.
        if (portal.columns == null) {
            portal.formats = cursor.formats;
        }
        requireColumns(portal, Objects.requireNonNull(cursor.columns));
        portal.fetchFrom(cursor, fetch.count());
    }

    static SqlException cannotRun(String name) {
        return SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                "portal \"" + name + "\" cannot be run");
    }

    private static void requireColumns(Portal portal, ResultColumns found) {
        if (portal.columns == null) {
            portal.columns = found;
        } else {
            TypedStatement.requireSame(portal.columns, found);
        }
    }

    private @Nullable Portal find(String name) {
        Portal portal = byName.containsKey(name) ? byName.get(name) : adopt(name);
        return portal != null && portal.isLost() && !session.isInFailedTransaction()
                ? null
                : portal;
    }

    /** A routine's cursor becomes a portal when the client first names it. */
    private @Nullable Portal adopt(String name) {
        Result rest = session.takeCursor(name);
        if (rest == null) {
            return null;
        }
        Portal portal =
                new Portal(
                        null,
                        List.of(),
                        ResultColumns.of(Objects.requireNonNull(rest.rows())),
                        Formats.TEXT);
        portal.deliver(rest, session);
        byName.put(name, portal);
        return portal;
    }

    private void closeIf(Predicate<Portal> chosen) {
        for (Iterator<Portal> all = byName.values().iterator(); all.hasNext(); ) {
            Portal portal = all.next();
            if (chosen.test(portal)) {
                portal.close();
                all.remove();
            }
        }
    }
}
