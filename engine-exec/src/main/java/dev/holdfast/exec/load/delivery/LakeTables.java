package dev.holdfast.exec.load.delivery;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Refuses the folder of a Delta, Iceberg or Hudi table. Such a folder keeps the files of replaced
 * and deleted rows, and only its log says which rows are the table.
 */
public final class LakeTables {
    private LakeTables() {}

    static void refuse(Entry folder) {
        for (Entry child : folder.children()) {
            String format = child.isFolder() ? formatOf(child) : null;
            if (format != null) {
                throw refusal(folder.name(), format);
            }
        }
    }

    /** The same for the folder whose data or partitions {@code inner} may hold. */
    static void refuseAround(Path inner) {
        refuseAround(inner, DiskEntry::new);
    }

    /** The same in any file system, where {@code entries} looks a path up. */
    public static void refuseAround(Path inner, Function<Path, @Nullable Entry> entries) {
        for (Path folder = inner; folder != null; folder = folder.getParent()) {
            for (String log : List.of("_delta_log", "metadata", ".hoodie")) {
                Entry child = entries.apply(folder.resolve(log));
                String format = child != null && child.isFolder() ? formatOf(child) : null;
                if (format != null) {
                    throw refusal(folder.toString(), format);
                }
            }
            String name = String.valueOf(folder.getFileName());
            if (!name.equals("data") && name.indexOf('=') < 0) {
                return;
            }
        }
    }

    private static @Nullable String formatOf(Entry log) {
        return switch (log.fileName()) {
            case "_delta_log" -> "a Delta";
            case ".hoodie" -> "a Hudi";
            case "metadata" ->
                    log.children().stream()
                                    .anyMatch(file -> file.fileName().contains(".metadata.json"))
                            ? "an Iceberg"
                            : null;
            default -> null;
        };
    }

    private static SqlException refusal(String folder, String format) {
        return SqlState.FEATURE_NOT_SUPPORTED
                .error("\"" + folder + "\" is " + format + " table, which cannot be read")
                .withDetail(
                        "Its files alone are not the table: they may hold rows that were replaced or deleted.")
                .withHint("Export the table to Parquet or CSV.");
    }
}
