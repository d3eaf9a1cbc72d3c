package dev.holdfast.exec.run;

import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.exec.trigger.TriggerFunction;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a session keeps from one transaction to the next. */
public final class SessionState {
    private static final AtomicLong SESSIONS = new AtomicLong();

    private final Engine engine;
    private final Interrupts interrupts = new Interrupts();
    private Settings settings =
            Settings.initial(SchemaDef.TEMPORARY_PREFIX + SESSIONS.incrementAndGet());

    /** The last value that the session took from each sequence. */
    final Map<Integer, Long> sequenceValues = new HashMap<>();

    int lastSequence;

    boolean fileAccess = true;

    private final Function<String, @Nullable TriggerFunction> triggerFunctions;

    /** For work that fires no trigger. */
    public SessionState(Engine engine) {
        this(engine, name -> null);
    }

    public SessionState(
            Engine engine, Function<String, @Nullable TriggerFunction> triggerFunctions) {
        this.engine = engine;
        this.triggerFunctions = triggerFunctions;
    }

    /** The function that is registered under a name, if any. */
    public @Nullable TriggerFunction triggerFunction(String name) {
        return triggerFunctions.apply(name);
    }

    public Engine engine() {
        return engine;
    }

    public Interrupts interrupts() {
        return interrupts;
    }

    /** From now on no statement of the session reads or writes a file that it names. */
    public void forbidFileAccess() {
        fileAccess = false;
    }

    public Settings settings() {
        return settings;
    }

    public void setSettings(Settings settings) {
        this.settings = settings;
    }
}
