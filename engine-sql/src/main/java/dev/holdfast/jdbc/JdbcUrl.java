package dev.holdfast.jdbc;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.session.MemorySize;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/**
 * What a URL and its properties ask for.
 *
 * @param location what is between the prefix and the options
 * @param memory the memory budget, if one was given
 */
record JdbcUrl(
        String text,
        String location,
        @Nullable Long memory,
        boolean fileAccess,
        boolean keepOpen,
        boolean postgresExact) {
    static final String PREFIX = "jdbc:holdfast:";

    private static final String IN_MEMORY = "mem:";
    private static final String MEMORY = "memory";
    private static final String FILE_ACCESS = "fileAccess";
    private static final String KEEP_OPEN = "keepOpen";
    private static final String POSTGRES_EXACT = "postgres_exact";
    private static final List<String> OPTIONS =
            List.of(MEMORY, FILE_ACCESS, KEEP_OPEN, POSTGRES_EXACT);

    /**
     * An unknown property is ignored, because pools pass their own. An unknown option in the URL is
     * a mistake.
     */
    static JdbcUrl parse(String url, @Nullable Properties properties) throws SQLException {
        Map<String, String> options = new HashMap<>();
        for (String name : properties == null ? List.<String>of() : OPTIONS) {
            Object value =
                    Objects.requireNonNull(properties)
                            .getOrDefault(name, properties.getProperty(name));
            if (value != null) {
                options.put(name, value.toString());
            }
        }
        String[] parts = url.substring(PREFIX.length()).split("\\?", 2);
        for (String option :
                parts.length == 1 || parts[1].isEmpty() ? new String[0] : parts[1].split("&", -1)) {
            String[] pair = option.split("=", 2);
            if (pair.length != 2 || !OPTIONS.contains(pair[0])) {
                throw wrong(
                        "the URL's option \""
                                + option
                                + "\" is not NAME=VALUE with one of the names "
                                + String.join(", ", OPTIONS));
            }
            options.put(pair[0], pair[1]);
        }
        if (parts[0].isBlank()) {
            throw wrong(
                    "the URL names no database: write "
                            + PREFIX
                            + "mem:, "
                            + PREFIX
                            + "mem:NAME or "
                            + PREFIX
                            + "DIRECTORY");
        }
        String memory = options.get(MEMORY);
        JdbcUrl parsed =
                new JdbcUrl(
                        url,
                        parts[0],
                        memory == null ? null : size(memory),
                        flag(options, FILE_ACCESS, true),
                        flag(options, KEEP_OPEN, false),
                        flag(options, POSTGRES_EXACT, false));
        if (parsed.keepOpen && parsed.isPrivate()) {
            throw wrong(
                    KEEP_OPEN
                            + " needs a name or a directory by which the database can be found again");
        }
        return parsed;
    }

    boolean isPrivate() {
        return location.equals(IN_MEMORY);
    }

    /**
     * The directory with its links resolved, so that all its names are equal; null for a database
     * in memory.
     */
    @Nullable Path directory() throws SQLException {
        try {
            return location.startsWith(IN_MEMORY)
                    ? null
                    : resolved(Path.of(location).toAbsolutePath());
        } catch (IOException | InvalidPathException e) {
            throw wrong("cannot use \"" + location + "\" as a directory: " + e.getMessage());
        }
    }

    DriverPropertyInfo[] describeOptions() {
        return new DriverPropertyInfo[] {
            option(
                    MEMORY,
                    memory == null ? null : (memory >> 10) + "k",
                    "The database's budget of off-heap memory, such as 256m."),
            option(
                    FILE_ACCESS,
                    String.valueOf(fileAccess),
                    "Whether this connection's SQL may name files, as COPY does."),
            option(
                    KEEP_OPEN,
                    String.valueOf(keepOpen),
                    "Whether the database stays open after its last connection closes."),
            option(
                    POSTGRES_EXACT,
                    String.valueOf(postgresExact),
                    "Whether a migration that would fail in PostgreSQL fails here too.")
        };
    }

    private static DriverPropertyInfo option(
            String name, @Nullable String value, String description) {
        DriverPropertyInfo option = new DriverPropertyInfo(name, value);
        option.description = description;
        return option;
    }

    private static Path resolved(Path path) throws IOException {
        Path parent = path.getParent();
        return parent == null || Files.exists(path)
                ? path.toRealPath()
                : resolved(parent).resolve(path.getFileName()).normalize();
    }

    private static long size(String text) throws SQLException {
        return MemorySize.parse(text)
                .orElseThrow(
                        () ->
                                wrong(
                                        MEMORY
                                                + " must be a size such as 256m or 2g, not \""
                                                + text
                                                + "\""));
    }

    private static boolean flag(Map<String, String> options, String name, boolean otherwise)
            throws SQLException {
        String value = options.getOrDefault(name, String.valueOf(otherwise));
        if (name.equals(POSTGRES_EXACT) && (value.equals("on") || value.equals("off"))) {
            return value.equals("on");
        }
        if (!value.equalsIgnoreCase("true") && !value.equalsIgnoreCase("false")) {
            throw wrong(name + " must be true or false, not \"" + value + "\"");
        }
        return Boolean.parseBoolean(value);
    }

    private static SQLException wrong(String message) {
        return JdbcErrors.of(SqlState.UNABLE_TO_CONNECT, message);
    }
}
