package dev.holdfast.sql.load;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.exec.load.files.FileSummary;
import dev.holdfast.exec.load.files.TableInput;
import dev.holdfast.exec.load.reject.RejectedRow;
import dev.holdfast.sql.report.ReplacingFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * What {@code --rejects} names: the file of one table's bad rows, or a folder with one for each.
 */
public final class RejectsOutput implements AutoCloseable {
    private final Map<Integer, ReplacingFile> files = new LinkedHashMap<>();
    private final Map<Integer, RejectedRowWriter> writers = new HashMap<>();

    /** The name of a table's file in a folder. */
    public static String fileName(TableDef table) {
        // A table's name may hold anything, and a file finds its table by letters and digits alone.
        return TableNames.label(table).replaceAll("[^\\p{L}\\p{N}_. -]|^\\.", "_") + ".csv";
    }

    /** Fails at once if the file cannot be written. */
    public void open(TableDef table, Path path) {
        files.put(table.oid(), new ReplacingFile(path));
    }

    public void start(TableDef table, List<FileSummary> sources) {
        ReplacingFile file = Objects.requireNonNull(files.get(table.oid()));
        try {
            writers.put(table.oid(), new RejectedRowWriter(file.writer(), sources));
        } catch (IOException e) {
            throw file.failed(e);
        }
    }

    public void add(TableDef table, TableInput.Place place, RejectedRow row) {
        try {
            Objects.requireNonNull(writers.get(table.oid())).add(place, row);
        } catch (IOException e) {
            throw Objects.requireNonNull(files.get(table.oid())).failed(e);
        }
    }

    /** Comes before the commit, so that no row is ever in neither place. */
    public void publish() {
        files.values().forEach(ReplacingFile::publish);
    }

    @Override
    public void close() throws IOException {
        for (ReplacingFile file : files.values()) {
            file.close();
        }
    }
}
