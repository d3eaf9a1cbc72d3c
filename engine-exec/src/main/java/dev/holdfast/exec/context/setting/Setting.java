package dev.holdfast.exec.context.setting;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.expr.function.SettingFunctions;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The parameters that a session has. */
public enum Setting {
    TIMEZONE("UTC", Form.ZONE),
    SEARCH_PATH("\"$user\", public", Form.NAMES),
    STATEMENT_TIMEOUT("0", Form.DURATION),
    LOCK_TIMEOUT("0", Form.DURATION),
    SYNCHRONOUS_COMMIT("on", Form.CHOICE, "on|off|local|remote_write|remote_apply"),
    DEFAULT_TRANSACTION_ISOLATION(
            "read committed",
            Form.CHOICE,
            "read uncommitted|read committed|repeatable read|serializable"),
    DEFAULT_TRANSACTION_READ_ONLY("off", Form.CHOICE, "on|off"),
    DEFAULT_TRANSACTION_DEFERRABLE("off", Form.CHOICE, "on|off"),
    CLIENT_MIN_MESSAGES("notice", Form.CHOICE, "debug[1-5]?|log|info|notice|warning|error"),
    APPLICATION_NAME("", Form.TEXT),
    SESSION_REPLICATION_ROLE("origin", Form.CHOICE, "origin|replica|local"),
    POSTGRES_EXACT("off", Form.CHOICE, "on|off"),

    // These govern features that the engine lacks, so that every value is honoured.
    CHECK_FUNCTION_BODIES("on", Form.CHOICE, "on|off"),
    ESCAPE_STRING_WARNING("on", Form.CHOICE, "on|off"),
    ROW_SECURITY("on", Form.CHOICE, "on|off"),
    XMLOPTION("content", Form.CHOICE, "content|document"),

    // The engine has one behaviour for each of these. The pattern has its spellings.
    CLIENT_ENCODING("UTF8", Form.FIXED, "utf-?8|unicode"),
    STANDARD_CONFORMING_STRINGS("on", Form.FIXED, "on"),
    DATESTYLE("ISO, MDY", Form.FIXED, "iso|mdy|iso, *mdy"),
    INTERVALSTYLE("postgres", Form.FIXED, "postgres"),
    BYTEA_OUTPUT("hex", Form.FIXED, "hex"),
    EXTRA_FLOAT_DIGITS("1", Form.FIXED, "on|2|3"),
    IDLE_IN_TRANSACTION_SESSION_TIMEOUT("0", Form.FIXED, "off"),
    IDLE_SESSION_TIMEOUT("0", Form.FIXED, "off"),
    TRANSACTION_TIMEOUT("0", Form.FIXED, "off"),
    DEFAULT_TABLESPACE("", Form.FIXED, "|pg_default"),
    DEFAULT_TABLE_ACCESS_METHOD("heap", Form.FIXED, "heap"),
    DEFAULT_WITH_OIDS("off", Form.FIXED, "off"),

    SERVER_ENCODING("UTF8", Form.READ_ONLY),
    SERVER_VERSION("19.0", Form.READ_ONLY),
    SERVER_VERSION_NUM("190000", Form.READ_ONLY),
    MAX_IDENTIFIER_LENGTH("63", Form.READ_ONLY),
    MAX_INDEX_KEYS("32", Form.READ_ONLY),
    INTEGER_DATETIMES("on", Form.READ_ONLY),
    IN_HOT_STANDBY("off", Form.READ_ONLY),
    IS_SUPERUSER("on", Form.READ_ONLY),
    MAX_PREPARED_TRANSACTIONS("0", Form.READ_ONLY);

    private enum Form {
        ZONE,
        NAMES,
        DURATION,
        CHOICE,
        TEXT,
        FIXED,
        READ_ONLY
    }

    private final String initial;
    private final Form form;
    private final String pattern;

    Setting(String initial, Form form) {
        this(initial, form, "");
    }

    Setting(String initial, Form form, String pattern) {
        this.initial = initial;
        this.form = form;
        this.pattern = pattern;
    }

    public static @Nullable Setting find(String name) {
        return Arrays.stream(values())
                .filter(setting -> setting.name().equalsIgnoreCase(name))
                .findFirst()
                .orElse(null);
    }

    public static Setting named(String name) {
        Setting setting = find(name);
        if (setting == null) {
            throw SettingFunctions.unknown(name);
        }
        return setting;
    }

    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    SettingDescription describe() {
        // PostgreSQL writes these three in mixed case, and clients look for them so.
        String name =
                this == TIMEZONE
                        ? "TimeZone"
                        : this == DATESTYLE
                                ? "DateStyle"
                                : this == INTERVALSTYLE ? "IntervalStyle" : key();
        List<String> choices =
                form == Form.CHOICE && !pattern.equals("on|off")
                        ? List.of(pattern.replace("[1-5]?", "").split("\\|", -1))
                        : null;
        return new SettingDescription(
                name, initial, form != Form.READ_ONLY, choices, form == Form.DURATION);
    }

    /** Its value, given the parameters that have been set. */
    public String in(Map<String, String> texts) {
        return texts.getOrDefault(key(), initial);
    }

    /** Checks a value, or null for the initial one, and returns it as SHOW gives it. */
    public String accept(@Nullable String value) {
        if (form == Form.READ_ONLY) {
            throw SqlState.CANT_CHANGE_RUNTIME_PARAM.error(
                    "parameter \"" + key() + "\" cannot be changed");
        }
        if (value == null) {
            return initial;
        }
        String word = SettingText.word(value);
        if (form == Form.FIXED && !word.matches(pattern)) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("setting " + key() + " to \"" + value + "\" is not supported")
                    .withDetail("It is always \"" + initial + "\".");
        }
        try {
            return switch (form) {
                case ZONE -> SettingText.zoneName(value);
                case NAMES -> {
                    SettingText.names(value);
                    yield value;
                }
                case DURATION -> SettingText.duration(SettingText.millis(value));
                case CHOICE -> {
                    if (!word.matches(pattern)) {
                        throw invalid(value)
                                .withHint("Available values: " + pattern.replace("|", ", ") + ".");
                    }
                    yield word;
                }
                case TEXT -> value;
                case FIXED, READ_ONLY -> initial;
            };
        } catch (IllegalArgumentException e) {
            throw invalid(value).withHint(e.getMessage());
        }
    }

    private SqlException invalid(String value) {
        return SqlState.INVALID_PARAMETER_VALUE.error(
                "invalid value for parameter \"" + key() + "\": \"" + value + "\"");
    }
}
