package dev.holdfast.sql.embed;

import dev.holdfast.Database;
import dev.holdfast.DatabaseOptions;
import dev.holdfast.Trigger;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.protocol.Listener;
import dev.holdfast.sql.session.DatabaseProvider;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The public API over a {@link SqlDatabase}. */
public final class EmbeddedDatabase implements Database {
    /** Is registered in {@code META-INF/services}. */
    public static final class Provider implements DatabaseProvider {
        @Override
        public Database open(@Nullable Path directory, long memoryBudget, boolean fileAccess) {
            DatabaseOptions options = DatabaseOptions.defaults().withMemoryBudget(memoryBudget);
            return EmbeddedDatabase.open(directory, options.withFileAccess(fileAccess));
        }

        @Override
        public Object check(Path schema, List<Path> data, Consumer<Object> violations) {
            return EmbeddedCheck.run(schema, data, violations);
        }
    }

    private final SqlDatabase database;
    private final DatabaseOptions options;
    private final boolean inMemory;
    private volatile boolean closed;
    private @Nullable Listener listener;

    private EmbeddedDatabase(SqlDatabase database, DatabaseOptions options, boolean inMemory) {
        this.inMemory = inMemory;
        this.database = database;
        this.options = options;
    }

    /** In memory if there is no directory. */
    public static EmbeddedDatabase open(@Nullable Path directory, DatabaseOptions options) {
        LoggingSetup.ensure();
        return new EmbeddedDatabase(
                PublicErrors.translating(
                        () ->
                                directory == null
                                        ? SqlDatabase.inMemory(options.memoryBudget())
                                        : SqlDatabase.open(directory, options.memoryBudget())),
                options,
                directory == null);
    }

    public boolean isClosed() {
        return closed;
    }

    public DatabaseOptions options() {
        return options;
    }

    @Override
    public EmbeddedSession session() {
        SqlSession session = PublicErrors.translating(() -> database.connect());
        if (!options.fileAccess()) {
            session.forbidFileAccess();
        }
        return new EmbeddedSession(session);
    }

    @Override
    public void registerTrigger(String function, Trigger trigger) {
        database.registerTrigger(
                Objects.requireNonNull(function, "function"),
                new ArrowTrigger(Objects.requireNonNull(trigger, "trigger")));
    }

    @Override
    public void backup(Path target) {
        PublicErrors.translating(() -> database.backup(target));
    }

    @Override
    public synchronized String listen() {
        if (closed) {
            throw PublicErrors.of(
                    SqlState.CONNECTION_DOES_NOT_EXIST.error("the database is closed"));
        }
        if (listener == null) {
            listener =
                    PublicErrors.translating(
                            () ->
                                    Listener.start(
                                            database,
                                            Listener.Options.of(
                                                    0,
                                                    false,
                                                    inMemory ? options.memoryBudget() : 0)));
        }
        return listener.jdbcUrl(true);
    }

    @Override
    public void close() {
        PublicErrors.translating(database::requireOutsideStatement);
        Listener listening;
        synchronized (this) {
            closed = true;
            listening = listener;
        }
        if (listening != null) {
            PublicErrors.translating(listening::close);
        }
        PublicErrors.translating(database::close);
    }
}
