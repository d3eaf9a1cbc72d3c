package dev.holdfast.spark.input;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.exec.load.delivery.TableFile;
import dev.holdfast.exec.load.files.FileSummary;
import dev.holdfast.exec.load.files.SingleFileScan;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a task has learnt of a file, or of a part of one: a {@link FileSummary} with columns by id.
 *
 * @param lastLine that of its last row
 */
public record FileReading(
        long rows,
        long lastLine,
        boolean delimited,
        List<String> findings,
        List<Notice> notices,
        List<Field> fields,
        Map<Integer, @Nullable String> folderValues)
        implements Serializable {
    /** {@code column} is null if it is not loaded. */
    public record Field(String name, @Nullable Integer column, boolean ignored)
            implements Serializable {}

    static FileReading of(SingleFileScan scan) {
        FileSummary summary = scan.summary();
        Map<Integer, @Nullable String> folderValues = new LinkedHashMap<>();
        summary.folderValues().forEach((column, value) -> folderValues.put(column.id(), value));
        List<Field> fields = new ArrayList<>();
        for (FileSummary.Field field : summary.fields()) {
            fields.add(
                    new Field(
                            field.name(),
                            field.column() == null ? null : field.column().id(),
                            field.ignored()));
        }
        return new FileReading(
                summary.rows(),
                scan.lastLine(),
                summary.delimited(),
                summary.findings(),
                summary.notices(),
                fields,
                folderValues);
    }

    /** The summary that one reader of all the parts would have made. */
    static FileSummary merge(
            List<FileReading> parts, TableDef table, TableFile file, long linesBefore) {
        FileReading first =
                parts.stream().filter(part -> part.rows > 0).findFirst().orElse(parts.get(0));
        Map<String, Notice> guesses = new TreeMap<>();
        long rows = 0;
        for (FileReading part : parts) {
            rows += part.rows;
            part.notices.stream()
                    .filter(FileReading::isGuess)
                    .forEach(guess -> guesses.put(guess.message(), guess));
        }
        // The guesses end both lists.
        int own = (int) first.notices.stream().filter(FileReading::isGuess).count();
        List<String> findings =
                new ArrayList<>(first.findings.subList(0, first.findings.size() - own));
        List<Notice> notices =
                new ArrayList<>(first.notices.subList(0, first.notices.size() - own));
        findings.addAll(guesses.keySet());
        notices.addAll(guesses.values());
        Map<ColumnDef, @Nullable String> folderValues = new LinkedHashMap<>();
        first.folderValues.forEach((id, value) -> folderValues.put(table.column(id), value));
        List<FileSummary.Field> fields = new ArrayList<>();
        for (Field field : first.fields) {
            fields.add(
                    new FileSummary.Field(
                            field.name,
                            field.column == null ? null : table.column(field.column),
                            field.ignored));
        }
        return new FileSummary(
                file, linesBefore, rows, first.delimited, findings, notices, fields, folderValues);
    }

    private static boolean isGuess(Notice notice) {
        return notice.kind() == Notice.Kind.GUESS;
    }
}
