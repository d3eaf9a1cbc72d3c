package dev.holdfast.sql.protocol;

import dev.holdfast.exec.context.setting.Settings;
import dev.holdfast.sql.protocol.message.MessageWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tells a client the settings that drivers keep track of, at the start and after each change. */
final class ReportedSettings {
    private static final List<String> NAMES =
            List.of(
                    "application_name",
                    "client_encoding",
                    "DateStyle",
                    "default_transaction_read_only",
                    "IntervalStyle",
                    "search_path",
                    "server_encoding",
                    "server_version",
                    "standard_conforming_strings",
                    "TimeZone");

    private final MessageWriter out;
    private final Map<String, String> reported = new HashMap<>();
    private @Nullable Settings last;

    ReportedSettings(MessageWriter out, String user) {
        this.out = out;
        report("in_hot_standby", "off");
        report("integer_datetimes", "on");
        report("is_superuser", "on");
        report("scram_iterations", "4096");
        report("session_authorization", user);
    }

    @SuppressWarnings("ReferenceEquality") // It is only the quick way to the answer.
    void reportChanges(Settings settings) {
        if (settings != last) {
            last = settings;
            for (String name : NAMES) {
                report(name, Objects.requireNonNull(settings.show(name)));
            }
        }
    }

    private void report(String name, String value) {
        if (!value.equals(reported.put(name, value))) {
            out.begin('S').terminatedText(name).terminatedText(value);
            out.end();
        }
    }
}
