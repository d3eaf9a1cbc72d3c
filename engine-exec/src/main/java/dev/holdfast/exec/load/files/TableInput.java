package dev.holdfast.exec.load.files;

import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.io.FileFields;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.format.FileFormat;
import dev.holdfast.exec.load.delivery.TableFile;
import dev.holdfast.exec.load.delivery.TableFiles;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The files of one table as the input of a load, and what was learnt by reading them. */
public final class TableInput implements RowReader.Opener {
    /** A line of a file, or the number of a row where there are no lines. */
    public record Place(FileSummary file, long line) {}

    private final TableFiles files;
    private final ReadOptions options;
    private final List<FileSummary> summaries = new ArrayList<>();

    /** The lines of the files that have a summary. */
    private long linesRead;

    public TableInput(TableFiles files, ReadOptions options) {
        this.files = files;
        this.options = options;
    }

    /** An input that was read elsewhere. */
    public TableInput(TableFiles files, ReadOptions options, List<FileSummary> summaries) {
        this(files, options);
        this.summaries.addAll(summaries);
    }

    @Override
    public RowReader open(ReadContext context) {
        summaries.clear();
        linesRead = 0;
        return new FileSequence(
                files,
                options,
                (summary, lines) -> {
                    summaries.add(summary);
                    linesRead = lines;
                },
                context);
    }

    /** Another way to read the files, which fills the {@link #summaries} too. */
    public FileScan newScan() {
        return new FileScan(files, options, summaries);
    }

    /** How many bytes the files take, as they are stored. */
    public long size() {
        return files.files().stream().mapToLong(TableFile::size).sum();
    }

    /** The files that have been read to their end, in order. */
    public List<FileSummary> summaries() {
        return summaries;
    }

    /** Where the row lies that has this {@link InputBatch#line} in the input, once all is read. */
    public Place locate(long line) {
        int low = 0;
        int high = summaries.size() - 1;
        while (low < high) {
            int middle = (low + high + 1) >>> 1;
            if (summaries.get(middle).linesBefore() < line) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return new Place(summaries.get(low), line - summaries.get(low).linesBefore());
    }

    /** The same in words. */
    public String describe(long line, boolean withFile) {
        Place place = locate(line);
        return describe(place.line, withFile ? place.file.file().label() : null);
    }

    /** A line in words, with its file if that needs saying. */
    public static String describe(long line, @Nullable String file) {
        return "line " + line + (file == null ? "" : " of " + file);
    }

    /** Whether one of the files is named after a partition. */
    public boolean namesPartitions() {
        return files.files().stream().anyMatch(file -> file.partition() != null);
    }

    /**
     * The window on the partition that the file with a line is named after, if any. The line must
     * have been read.
     */
    public @Nullable TableDef partitionAt(long line) {
        return (line <= linesRead ? locate(line).file.file() : files.files().get(summaries.size()))
                .partition();
    }

    /** The fields of a file that has no table yet. */
    public static FileFields fields(TableFile file, ReadOptions options, ReadContext context) {
        TableDef none = TableDef.empty(0, new QualifiedName(QualifiedName.PUBLIC, file.name()));
        try (Arena arena = context.vectors().arena()) {
            InputFile input =
                    new InputFile(
                            options.source(file),
                            none,
                            options.form(),
                            file.sheet(),
                            List.of(),
                            null,
                            new ArrayList<>(),
                            new HashSet<>());
            return FileFormat.fields(options.format(), input, new FileContext(context, arena));
        } catch (SqlException e) {
            throw OpenFile.naming(file, e);
        }
    }
}
