package dev.holdfast.exec.context;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.context.setting.Isolation;
import dev.holdfast.exec.context.setting.Setting;
import dev.holdfast.exec.context.setting.Settings;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The modes of one transaction, and its changes to the session's settings, which a rollback takes
 * back.
 */
public final class TransactionSettings {
    /** {@code lasting} is what the session is left with after a commit: it lacks each SET LOCAL. */
    public record State(Settings current, Settings lasting, boolean readOnly) {}

    /** Where SET ROLE is kept, so that a rollback takes it back. */
    private static final String ROLE = "holdfast.role";

    private final SessionState session;
    private Settings afterEnd;
    private Settings lasting;
    private Isolation isolation;
    private boolean readOnly;
    private boolean modesFixed;

    TransactionSettings(SessionState session) {
        this.session = session;
        this.afterEnd = session.settings();
        this.lasting = afterEnd;
        this.isolation = afterEnd.defaultIsolation();
        this.readOnly = afterEnd.defaultReadOnly();
    }

    /** READ UNCOMMITTED is given as READ COMMITTED, which it behaves as. */
    public Isolation isolation() {
        return isolation == Isolation.READ_UNCOMMITTED ? Isolation.READ_COMMITTED : isolation;
    }

    public boolean isReadOnly() {
        return readOnly;
    }

    /** Sets a parameter, or with a null value resets it. */
    public void set(String name, @Nullable String value, boolean local) {
        String key = name.toLowerCase(Locale.ROOT);
        if (key.equals("role") || key.equals("session_authorization")) {
            setRole(key, value, local);
            return;
        }
        if (key.startsWith("transaction_") && Setting.find("default_" + key) != null) {
            Settings parsed =
                    value == null
                            ? session.settings()
                            : session.settings().with("default_" + key, value);
            setMode(key, parsed);
            return;
        }
        String wanted = value != null ? value : session.resetValues().texts().get(key);
        session.setSettings(session.settings().with(name, wanted));
        lasting = local ? lasting : lasting.with(name, wanted);
    }

    public void resetAll() {
        Settings initial = session.resetValues();
        // A pool's RESET ALL must not switch off what the connection's URL asked for.
        String exact = session.settings().texts().get(Setting.POSTGRES_EXACT.key());
        lasting = exact == null ? initial : initial.with(Setting.POSTGRES_EXACT.key(), exact);
        session.setSettings(lasting);
    }

    /** The value of a parameter as text, or null if there is no such parameter. */
    public @Nullable String show(String name) {
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "transaction_isolation" -> isolation.text();
            case "transaction_read_only" -> readOnly ? "on" : "off";
            case "transaction_deferrable" -> "off";
            case "role" ->
                    Objects.requireNonNullElse(session.settings().show(ROLE), "").isEmpty()
                            ? "none"
                            : session.user();
            case "session_authorization" -> session.user();
            default -> session.settings().show(name);
        };
    }

    /** Takes over the modes of the transaction before, for AND CHAIN. */
    public void chainTo(TransactionSettings previous) {
        isolation = previous.isolation;
        readOnly = previous.readOnly;
    }

    /** From now on the isolation level stays, and a read-only transaction stays so. */
    public void fixModes() {
        modesFixed = true;
    }

    public State state() {
        return new State(session.settings(), lasting, readOnly);
    }

    public void restore(State state) {
        session.setSettings(state.current);
        lasting = state.lasting;
        readOnly = state.readOnly;
    }

    /** Notes that the transaction has committed. */
    void keep() {
        afterEnd = lasting;
    }

    void end() {
        session.setSettings(afterEnd);
    }

    /**
     * There is one role. Any other is refused, since its privileges and policies would not hold.
     */
    private void setRole(String key, @Nullable String value, boolean local) {
        boolean none = value == null || (key.equals("role") && value.equals("none"));
        if (!none && !session.user().equals(value)) {
            throw (session.settings().isExact()
                            ? SqlState.INVALID_PARAMETER_VALUE
                            : SqlState.FEATURE_NOT_SUPPORTED)
                    .error("role \"" + value + "\" does not exist")
                    .withHint(
                            "There is one role, \""
                                    + session.user()
                                    + "\", which owns everything.");
        }
        set(ROLE, none || !key.equals("role") ? "" : value, local);
    }

    /** DEFERRABLE asks for nothing more: a transaction that only reads never fails to serialize. */
    private void setMode(String name, Settings wanted) {
        if (name.equals("transaction_isolation")) {
            if (modesFixed && wanted.defaultIsolation() != isolation) {
                throw SqlState.ACTIVE_SQL_TRANSACTION.error(
                        "SET TRANSACTION ISOLATION LEVEL must be called before any query or savepoint");
            }
            isolation = wanted.defaultIsolation();
        } else if (name.equals("transaction_read_only")) {
            if (modesFixed && readOnly && !wanted.defaultReadOnly()) {
                throw SqlState.ACTIVE_SQL_TRANSACTION.error(
                        "transaction read-write mode must be set before any query or savepoint");
            }
            readOnly = wanted.defaultReadOnly();
        }
    }
}
