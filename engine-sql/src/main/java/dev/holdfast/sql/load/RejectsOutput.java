package dev.holdfast.sql.load;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.load.delivery.TableFiles;
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.exec.load.files.FileSummary;
import dev.holdfast.exec.load.files.TableInput;
import dev.holdfast.exec.load.reject.RejectedRow;
import dev.holdfast.sql.report.ReplacingFile;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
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

    /**
     * Fails at once if a file cannot be written, or is one that is to be read.
     *
     * @param isFolder whether {@code target} is a folder, which takes a file for each table
     * @param named what the user named for reading. An archive's files are copies, so only this has
     *     it.
     */
    public void open(Path target, boolean isFolder, List<TableFiles> tables, List<String> named)
            throws IOException {
        if (isFolder && !Files.isDirectory(target)) {
            try {
                Files.createDirectory(target);
            } catch (IOException e) {
                throw FileErrors.failed("create the folder", target.toString(), e);
            }
        }
        for (TableFiles each : tables) {
            Path path =
                    isFolder ? target.resolve(TableNames.fileName(each.table()) + ".csv") : target;
            if (Files.exists(path) && isLoaded(path, tables, named)) {
                throw SqlState.INVALID_PARAMETER_VALUE
                        .error("--rejects names the file that is being loaded")
                        .withDetail("It is " + path + ".");
            }
            files.put(each.table().oid(), new ReplacingFile(path));
        }
    }

    public void start(TableDef table, List<FileSummary> sources, boolean upserts) {
        ReplacingFile file = Objects.requireNonNull(files.get(table.oid()));
        try {
            writers.put(table.oid(), new RejectedRowWriter(file.writer(), sources, upserts));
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

    private static boolean isLoaded(Path path, List<TableFiles> tables, List<String> named)
            throws IOException {
        List<Path> loaded = new ArrayList<>();
        tables.forEach(each -> each.files().forEach(file -> loaded.add(file.path())));
        named.stream()
                .map(File::new)
                .filter(File::isFile)
                .forEach(file -> loaded.add(file.toPath()));
        for (Path other : loaded) {
            if (Files.exists(other) && Files.isSameFile(path, other)) {
                return true;
            }
        }
        return false;
    }
}
