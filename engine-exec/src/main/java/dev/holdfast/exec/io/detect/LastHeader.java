package dev.holdfast.exec.io.detect;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.FormOptions.TextLayout;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.csv.FileColumn;
import dev.holdfast.exec.io.csv.ValueNotation;
import dev.holdfast.exec.io.detect.HeaderDetector.Header;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The last header that one of a table's files showed by its first line alone. The next file mostly
 * starts with the same line, and finding its header anew would take longer than reading a few
 * hundred rows. Any thread may use it.
 */
final class LastHeader {
    /** A header, with what follows from its names. Its columns are in the canonical notation. */
    record Match(Header header, FieldMap fields, HeaderNames names, List<FileColumn> columns) {
        static Match of(Header header, InputFile file) {
            FieldMap fields = new FieldMap(header.names(), file);
            List<FileColumn> columns = new ArrayList<>();
            fields.columns.forEach(
                    (field, column) ->
                            columns.add(
                                    new FileColumn(
                                            field, column, ValueNotation.CANONICAL, false, false)));
            return new Match(
                    header,
                    fields,
                    new HeaderNames(Objects.requireNonNullElse(header.names(), List.of())),
                    columns);
        }
    }

    /** A match, and all that it depends on. */
    @SuppressWarnings("ArrayRecordComponent") // Entries are never compared.
    private record Entry(
            byte[] line,
            TableDef table,
            FormOptions options,
            TextLayout layout,
            List<ColumnDef> folderColumns,
            boolean tabName,
            Match match) {}

    private volatile @Nullable Entry last;

    /** What detection would find in a file, or null if that is not known. */
    @Nullable Match recall(InputFile file, TextLayout layout, byte[] sample) {
        Entry entry = last;
        if (entry == null
                || sample.length < entry.line.length
                || !Arrays.equals(sample, 0, entry.line.length, entry.line, 0, entry.line.length)
                || !Objects.equals(file.table(), entry.table)
                || !Objects.equals(file.options(), entry.options)
                || !Objects.equals(layout, entry.layout)
                || !file.folderColumns().equals(entry.folderColumns)
                || Preamble.hasTabName(file) != entry.tabName) {
            return null;
        }

        return entry.match;
    }

    /** {@code line} is the file's first, with its end. */
    void remember(InputFile file, TextLayout layout, byte[] line, Match match) {
        last =
                new Entry(
                        line,
                        file.table(),
                        file.options(),
                        layout,
                        file.folderColumns(),
                        Preamble.hasTabName(file),
                        match);
    }
}
