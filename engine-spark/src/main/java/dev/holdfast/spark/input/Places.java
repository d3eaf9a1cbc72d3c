package dev.holdfast.spark.input;

import dev.holdfast.exec.load.files.FileSummary;
import dev.holdfast.exec.load.files.TableInput;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Turns a line of a table's whole input back into a file and a line, in a task. */
public final class Places implements Serializable {
    /** {@code file} is null for a DataFrame. */
    public record Place(@Nullable String file, long line) {}

    /** By table, the label of each file that has lines, by the lines before it. */
    private final Map<Integer, TreeMap<Long, String>> files = new HashMap<>();

    private final boolean ofFiles;

    /** Where each table has one file, the table says which is meant. */
    private boolean namesFiles;

    Places(boolean ofFiles) {
        this.ofFiles = ofFiles;
    }

    void add(int table, List<FileSummary> summaries) {
        TreeMap<Long, String> labels = new TreeMap<>();
        summaries.forEach(summary -> labels.put(summary.linesBefore(), summary.file().label()));
        files.put(table, labels);
        namesFiles |= summaries.size() > 1;
    }

    public Place locate(int table, long line) {
        Map.Entry<Long, String> file =
                Objects.requireNonNull(Objects.requireNonNull(files.get(table)).lowerEntry(line));
        return new Place(ofFiles ? file.getValue() : null, line - file.getKey());
    }

    public String describe(int table, long line) {
        Place place = locate(table, line);
        return TableInput.describe(place.line, namesFiles ? place.file : null);
    }
}
