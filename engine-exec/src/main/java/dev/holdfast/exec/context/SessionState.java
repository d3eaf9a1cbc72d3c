package dev.holdfast.exec.context;

import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.Times;
import dev.holdfast.exec.context.setting.Settings;
import dev.holdfast.exec.expr.function.AdvisoryLocking;
import dev.holdfast.exec.expr.function.GeneralFunctions;
import java.lang.ref.SoftReference;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** What a session keeps from one transaction to the next. */
public final class SessionState {
    private static final AtomicLong SESSIONS = new AtomicLong();
    private static final long RUNNING = Long.MIN_VALUE;

    private final Interrupts interrupts = new Interrupts();
    private Settings settings =
            Settings.initial(SchemaDef.TEMPORARY_PREFIX + SESSIONS.incrementAndGet());

    /** What RESET goes back to. */
    private Settings resetValues = settings;

    /** The last value that the session took from each sequence. */
    final Map<Integer, Long> sequenceValues = new HashMap<>();

    int lastSequence;

    /** Set while a change is only being tried. */
    TrialSequences.@Nullable State trial;

    /** What the last queries on the catalog computed. */
    private @Nullable SoftReference<Object> catalogRows;

    private @Nullable Login login;
    private long stoppedAt = RUNNING;
    private @Nullable String currentQuery;
    private boolean fileAccess = true;
    private boolean validatesNewAssertions = true;

    /** The database's advisory locks, which are made when a session first asks for one. */
    private final AtomicReference<@Nullable AdvisoryLocks> databaseLocks;

    /** Null until this session has asked for one. */
    @Nullable AdvisoryLocks advisoryLocks;

    /** The transaction that is under way, for those who wait for this session's advisory locks. */
    volatile @Nullable Transaction transaction;

    private @Nullable TriggerGaps triggerGaps;

    /** A session that shares its advisory locks with no other. */
    public SessionState() {
        this(new AtomicReference<>());
    }

    public SessionState(AtomicReference<@Nullable AdvisoryLocks> databaseLocks) {
        this.databaseLocks = databaseLocks;
    }

    /** To be called as the session ends. */
    public void releaseAdvisoryLocks() {
        if (advisoryLocks != null) {
            advisoryLocks.releaseAll(this, null);
        }
    }

    AdvisoryLocking advisoryLocking(Transaction running) {
        if (advisoryLocks == null) {
            databaseLocks.compareAndSet(null, new AdvisoryLocks());
            advisoryLocks = Objects.requireNonNull(databaseLocks.get());
        }
        transaction = running;
        return advisoryLocks.of(this, running);
    }

    public @Nullable Object catalogRows() {
        return catalogRows == null ? null : catalogRows.get();
    }

    public void keepCatalogRows(Object rows) {
        catalogRows = new SoftReference<>(rows);
    }

    /** From now on every transaction and statement begins at this stored timestamp. */
    public void stopClock(long time) {
        stoppedAt = time;
    }

    long now() {
        return stoppedAt != RUNNING ? stoppedAt : Times.timestamp(Instant.now());
    }

    public Interrupts interrupts() {
        return interrupts;
    }

    /** From now on no statement of the session reads or writes a file that it names. */
    public void forbidFileAccess() {
        fileAccess = false;
    }

    /** Called before a statement opens a file that it names. */
    public void requireFileAccess() {
        if (!fileAccess) {
            throw SqlState.INSUFFICIENT_PRIVILEGE.error(
                    "permission denied: access to files is turned off for this connection");
        }
    }

    /**
     * From now on CREATE ASSERTION does not look at the rows, for a schema whose tables are about
     * to be filled in one load.
     */
    public void skipValidationOfNewAssertions() {
        validatesNewAssertions = false;
    }

    public boolean validatesNewAssertions() {
        return validatesNewAssertions;
    }

    /** Runs work that will be rolled back, and that must leave the sequences as they are too. */
    public void withoutDrawingOnSequences(Runnable work) {
        trial = new TrialSequences.State();
        try {
            work.run();
        } finally {
            trial = null;
        }
    }

    public Settings settings() {
        return settings;
    }

    public void setSettings(Settings settings) {
        this.settings = settings;
    }

    /** Sets a parameter outside any transaction, and makes that value the one that RESET gives. */
    public void setStartValue(String name, String value) {
        settings = settings.with(name, value);
        resetValues = settings;
    }

    Settings resetValues() {
        return resetValues;
    }

    /** Null unless the session came through a listener. */
    public @Nullable Login login() {
        return login;
    }

    public void logIn(Login client) {
        login = client;
    }

    /** The name of the one role, as this session knows it. */
    public String user() {
        return login == null ? GeneralFunctions.ownName() : login.user();
    }

    /** From now on {@code currval} and {@code lastval} know of no earlier {@code nextval}. */
    public void forgetSequenceValues() {
        sequenceValues.clear();
        lastSequence = 0;
    }

    /** Null unless the session is that of a check. */
    public @Nullable TriggerGaps triggerGaps() {
        return triggerGaps;
    }

    public void setTriggerGaps(TriggerGaps gaps) {
        triggerGaps = gaps;
    }

    /** The text of the statement that the client sent last, unless that came without one. */
    public @Nullable String currentQuery() {
        return currentQuery;
    }

    public void setCurrentQuery(@Nullable String text) {
        currentQuery = text;
    }
}
