package dev.holdfast.sql.report;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.load.files.FileSummary;
import dev.holdfast.exec.load.reject.LoadCounts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Prints what a load found. */
public interface LoadReport {

    /** One table's counts, and its files. */
    record TableSummary(String table, LoadCounts counts, List<FileSummary> files) {
        /** A line for each form that its files have. */
        public List<String> forms() {
            Map<List<String>, List<FileSummary>> alike = new LinkedHashMap<>();
            files.forEach(
                    file ->
                            alike.computeIfAbsent(file.findings(), form -> new ArrayList<>())
                                    .add(file));
            List<String> lines = new ArrayList<>();
            alike.forEach(
                    (form, group) ->
                            lines.add(
                                    LoadReport.files(group.get(0).file().label(), group.size())
                                            + ": "
                                            + String.join(", ", form)));
            return lines;
        }
    }

    /** Whether it shows the fields of rejected rows, which must then be kept. */
    default boolean wantsFields() {
        return false;
    }

    /** Called once every row's fate is known. */
    default void start(List<TableSummary> tables) {}

    /** Called for each violation, by table and line, and then for those of assertions. */
    default void add(Finding finding) {}

    /**
     * {@code outcome} is a sentence on what became of the rows, and {@code passed} gives exit code
     * 0.
     */
    void finish(LoadSummary summary, Notices notices, String outcome, boolean passed);

    /** Called in place of {@link #finish}, at any time, if the command cannot go on. */
    default void fail(SqlException error) {}

    /** Some files, by the name of the first. */
    static String files(String first, int count) {
        return count == 1 ? first : first + " and " + count(count - 1, "more file");
    }

    static String rows(long count) {
        return count(count, "row");
    }

    static String count(long count, String thing) {
        return number(count) + " " + thing + (count == 1 ? "" : "s");
    }

    static String number(long count) {
        return String.format(Locale.ROOT, "%,d", count);
    }
}
