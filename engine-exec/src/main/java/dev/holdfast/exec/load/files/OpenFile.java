package dev.holdfast.exec.load.files;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.csv.CsvRowReader;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.exec.load.delivery.TableFile;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** One file while it is read. Every error that it throws names it. */
final class OpenFile implements AutoCloseable {
    /** Those of the file, and then those that only its folders give. */
    final List<ColumnDef> columns;

    final List<SqlType> types;
    final List<@Nullable String> folderTexts = new ArrayList<>();
    final RowReader reader;

    private final TableFile file;
    private final ColumnMatch match;
    private final Arena arena;
    private final InputFile input;
    private final Map<ColumnDef, @Nullable String> folderValues;
    private final List<String> passedOver = new ArrayList<>();
    private long rows;
    private long lastLine;

    OpenFile(
            TableDef table,
            TableFile file,
            ByteSource source,
            BiFunction<InputFile, ReadContext, RowReader> format,
            ColumnMatch match,
            ReadOptions options,
            ReadContext statement) {
        this.file = file;
        this.match = match;
        this.arena = statement.vectors().arena();
        try {
            this.folderValues = match.folderValues(file, passedOver);
            this.input =
                    new InputFile(
                            source,
                            table,
                            file.form(options.form()),
                            file.sheet(),
                            List.copyOf(folderValues.keySet()),
                            passedOver,
                            new ArrayList<>(),
                            ConcurrentHashMap.newKeySet());
            this.reader = format.apply(input, new FileContext(statement, arena));
            arena.onClose(reader::close);
            this.columns = new ArrayList<>(reader.columns());
            this.types = new ArrayList<>(reader.types());
            for (ColumnDef own : columns) {
                if (folderValues.keySet().remove(own)) {
                    input.notes()
                            .add(
                                    own.name()
                                            + " is taken from the file, and not from its folder's name");
                }
            }
            columns.addAll(folderValues.keySet());
            folderTexts.addAll(folderValues.values());
            types.addAll(Collections.nCopies(folderTexts.size(), SqlType.TEXT));
            if (!passedOver.isEmpty()) {
                // A load that is to stop at this header need not read the rows first.
                match.compare(file, columns, passedOver);
            }
        } catch (RuntimeException | Error e) {
            arena.close();
            if (e instanceof SqlException error) {
                throw naming(file, error);
            }
            throw e;
        }
    }

    /** Null at the end. */
    @Nullable InputBatch next() {
        try {
            InputBatch batch = reader.next();
            if (batch != null) {
                count(batch);
            }
            return batch;
        } catch (SqlException e) {
            throw naming(file, e);
        }
    }

    /** As {@link RowReader#readAll}. */
    void readAll(int threads, RowReader.Sink sink) {
        try {
            reader.readAll(
                    threads,
                    (worker, batch) -> {
                        count(batch);
                        sink.accept(worker, batch);
                    });
        } catch (SqlException e) {
            throw naming(file, e);
        }
    }

    private synchronized void count(InputBatch batch) {
        rows += batch.values().size();
        lastLine = Math.max(lastLine, batch.line(batch.values().size() - 1));
    }

    /** What has been found out about the file's form so far. */
    List<String> findings() {
        return input.findings();
    }

    FileShape shape() {
        return new FileShape(columns, types, folderTexts);
    }

    TableFile file() {
        return file;
    }

    long lastLine() {
        return lastLine;
    }

    /** Called at the end of the file. */
    FileSummary summary(long linesBefore) {
        try {
            boolean empty = rows == 0 && file.sheet() == null && isBlank(input.start());
            List<ColumnDef> given = new ArrayList<>(columns);
            given.removeAll(reader.absentColumns());
            List<Notice> notices =
                    empty ? new ArrayList<>() : match.compare(file, given, passedOver);
            if (rows == 0) {
                notices.add(
                        match.notice(
                                empty ? Notice.Kind.EMPTY_FILE : Notice.Kind.NO_ROWS,
                                file,
                                List.of(),
                                empty ? "the file is empty" : "there are no rows"));
            }
            for (String guess : new TreeSet<>(input.notes())) {
                notices.add(match.notice(Notice.Kind.GUESS, file, List.of(), guess));
            }
            return new FileSummary(
                    file,
                    linesBefore,
                    rows,
                    reader instanceof CsvRowReader,
                    input.findings(),
                    notices,
                    match.fields(reader),
                    folderValues);
        } catch (SqlException e) {
            throw naming(file, e);
        }
    }

    @Override
    public void close() {
        arena.close();
    }

    /** Nothing but white space and a byte-order mark, in any encoding. */
    private static boolean isBlank(byte[] start) {
        return new String(start, StandardCharsets.ISO_8859_1)
                .matches("[\\s\\x00\\xEF\\xBB\\xBF\\xFE\\xFF]*+");
    }

    static SqlException naming(TableFile file, SqlException error) {
        if (file.name().equals(error.name()) || error.state() == SqlState.QUERY_CANCELED) {
            return error;
        }
        return error.reworded(file.label() + ": " + error.getMessage())
                .withName(error.name())
                .withDetail(error.detail())
                .withHint(error.hint());
    }
}
