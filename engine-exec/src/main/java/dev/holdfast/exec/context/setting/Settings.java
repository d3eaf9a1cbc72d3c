package dev.holdfast.exec.context.setting;

import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.core.type.Enumeration;
import dev.holdfast.core.type.RankedLabel;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a session that change how statements run. A timeout of 0 is none.
 *
 * @param searchPath the schemas in which a bare name is looked for
 * @param texts every parameter that has been set, by its name in lower case; the rest derives from
 *     it
 */
public record Settings(
        ZoneId zone,
        List<String> searchPath,
        long statementTimeoutMillis,
        long lockTimeoutMillis,
        boolean synchronousCommit,
        Isolation defaultIsolation,
        boolean defaultReadOnly,
        Map<String, String> texts,
        String temporarySchema) {
    public static final Settings DEFAULT = initial(SchemaDef.TEMPORARY_PREFIX);

    /** What the session that owns a temporary schema starts with. */
    public static Settings initial(String temporarySchema) {
        // What the initial texts mean. Reading them would load the zone database at every start.
        return new Settings(
                ZoneId.of("UTC"),
                List.of("$user", "public"),
                0,
                0,
                true,
                Isolation.READ_COMMITTED,
                false,
                Map.of(),
                temporarySchema);
    }

    /**
     * These settings with a parameter set, or with a null value reset. A name with a dot is the
     * user's own.
     */
    public Settings with(String name, @Nullable String value) {
        String key = name.toLowerCase(Locale.ROOT);
        Map<String, String> changed = new HashMap<>(texts);
        if (key.contains(".")) {
            changed.put(key, Objects.requireNonNullElse(value, ""));
        } else if (Setting.find(name) == null && TuningSettings.initial(key) != null) {
            changed.put(key, TuningSettings.accept(key, value));
        } else {
            changed.put(key, Setting.named(name).accept(value));
        }
        return of(Map.copyOf(changed), temporarySchema);
    }

    /** The value of a parameter as text, or null if there is no such parameter. */
    public @Nullable String show(String name) {
        Setting setting = Setting.find(name);
        if (setting != null) {
            return setting.in(texts);
        }
        String key = name.toLowerCase(Locale.ROOT);
        return texts.containsKey(key) ? texts.get(key) : TuningSettings.initial(key);
    }

    private static Settings of(Map<String, String> texts, String temporarySchema) {
        return new Settings(
                SettingText.zone(Setting.TIMEZONE.in(texts)),
                SettingText.names(Setting.SEARCH_PATH.in(texts)),
                SettingText.millis(Setting.STATEMENT_TIMEOUT.in(texts)),
                SettingText.millis(Setting.LOCK_TIMEOUT.in(texts)),
                !Setting.SYNCHRONOUS_COMMIT.in(texts).equals("off"),
                Isolation.ofText(Setting.DEFAULT_TRANSACTION_ISOLATION.in(texts)),
                Setting.DEFAULT_TRANSACTION_READ_ONLY.in(texts).equals("on"),
                texts,
                temporarySchema);
    }

    /**
     * The name of the local setting that marks a label as uncommitted. It ends with its transaction
     * or savepoint, as the mark must.
     */
    public static String newLabelKey(Enumeration type, RankedLabel label) {
        return "holdfast.new_label_" + type.identity().oid() + "_" + label.rank();
    }

    /** Whether {@code session_replication_role} suspends foreign keys and triggers. */
    public boolean isReplica() {
        return "replica".equals(texts.get("session_replication_role"));
    }

    /** Whether {@code postgres_exact} is on. */
    public boolean isExact() {
        return "on".equals(texts.get("postgres_exact"));
    }
}
