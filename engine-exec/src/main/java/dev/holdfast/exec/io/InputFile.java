package dev.holdfast.exec.io;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.file.FileErrors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A file on its way to a table, as an {@link InputFormat} gets it. It serves one reading.
 *
 * @param sheet which of the file's {@link InputFormat#sheets} to read, or null if it has none
 * @param folderColumns the columns whose values the file's folders give, so that it may lack them
 * @param passedOver takes the header's names whose fields go to no column, for the caller to judge.
 *     If it is null, the reader itself stops at a name that may be a misspelling.
 * @param form takes what is found out about the whole file, in the order in which it is told
 * @param notes takes what is found out about its values, from any thread
 */
public record InputFile(
        ByteSource source,
        TableDef table,
        FormOptions options,
        @Nullable String sheet,
        List<ColumnDef> folderColumns,
        @Nullable List<String> passedOver,
        List<String> form,
        Set<String> notes) {
    public static final int SAMPLE_BYTES = 256 << 10;

    public InputFile(ByteSource source, TableDef table, FormOptions options) {
        this(
                source,
                table,
                options,
                null,
                List.of(),
                null,
                new ArrayList<>(),
                ConcurrentHashMap.newKeySet());
    }

    /** The columns that the file should have, in the order of a file without a header. */
    public List<ColumnDef> expectedColumns() {
        List<ColumnDef> expected = new ArrayList<>(table.writableColumns());
        expected.removeAll(folderColumns);
        return expected;
    }

    /** The first {@link #SAMPLE_BYTES} bytes. The source must be one that can be opened again. */
    public byte[] start() {
        try {
            return source.start(SAMPLE_BYTES);
        } catch (IOException e) {
            throw FileErrors.failed("read", source.name(), e);
        }
    }

    /** All that has been found out, in phrases for the report. */
    public List<String> findings() {
        List<String> findings = new ArrayList<>(form);
        if (!notes.isEmpty()) {
            findings.addAll(new TreeSet<>(notes));
        }
        return findings;
    }
}
