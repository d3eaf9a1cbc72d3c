package dev.holdfast.exec.load.files;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.load.delivery.TableFile;
import dev.holdfast.exec.load.delivery.TableFiles;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.PeekableIntIterator;
import org.roaringbitmap.RoaringBitmap;

/**
 * The rows on certain lines of a table's input, after a {@link FileScan}. A file that has none of
 * them is not opened.
 */
final class ChosenRows implements RowReader {
    private final List<String> fieldNames;
    private final boolean withFields;
    private final RoaringBitmap chosen;
    private final ReadContext context;
    private final Deque<FileScan.Scanned> files = new ArrayDeque<>();

    /** Opens those of the files that have no quicker way. */
    private final FileOpener opener;

    /** Owns the reader of the first of {@link #files}. */
    private final Arena fileArena;

    private @Nullable RowReader reader;

    /** The lines of that file that are still to come, counted within it. */
    private PeekableIntIterator wanted = new RoaringBitmap().getIntIterator();

    private JoinedBatch joined;

    /**
     * Rows of the open file for which the last batch had no room, and the positions of the chosen
     * ones.
     */
    private @Nullable InputBatch waiting;

    private int[] positions = {};

    ChosenRows(FileScan scan, RoaringBitmap chosen, ReadContext context) {
        this.fieldNames = scan.fieldNames;
        this.withFields = scan.options.withFields();
        this.chosen = chosen;
        this.context = context;
        List<TableFile> reopened = new ArrayList<>();
        for (FileScan.Scanned file : scan.scanned) {
            if (file.lastLine() > file.linesBefore()
                    && chosen.intersects(file.linesBefore() + 1, file.lastLine() + 1)) {
                files.add(file);
                if (file.rereader() == null) {
                    reopened.add(file.file());
                }
            }
        }
        this.opener =
                new FileOpener(new TableFiles(scan.files.table(), reopened), scan.options, context);
        this.fileArena = context.vectors().arena();
        this.joined = new JoinedBatch(scan.scanned.get(0).shape(), withFields, context.vectors());
    }

    @Override
    public List<ColumnDef> columns() {
        return joined.columns;
    }

    @Override
    public List<SqlType> types() {
        return joined.types;
    }

    @Override
    public List<String> fieldNames() {
        return fieldNames;
    }

    @Override
    public @Nullable InputBatch next() {
        joined.clear();
        for (FileScan.Scanned file = files.peek(); file != null; file = files.peek()) {
            InputBatch rows = waiting != null ? waiting : read(file);
            waiting = null;
            if (rows == null) {
                fileArena.close();
                reader = null;
                files.remove();
                continue;
            }
            boolean suits = joined.suits(file.shape());
            if (joined.values().size() > 0 && !(suits && joined.hasRoomFor(positions.length))) {
                waiting = rows;
                break;
            }
            if (!suits) {
                joined.close();
                joined = new JoinedBatch(file.shape(), withFields, context.vectors());
            }
            joined.add(rows, positions, file.shape(), file.linesBefore());
        }
        return joined.values().size() > 0 ? joined : null;
    }

    @Override
    public void close() {
        opener.close();
        fileArena.close();
        joined.close();
    }

    /** The file's next batch that has a chosen row, or null after the last of those. */
    private @Nullable InputBatch read(FileScan.Scanned file) {
        RowReader open = reader != null ? reader : open(file);
        reader = open;
        try {
            while (wanted.hasNext()) {
                InputBatch rows = open.next();
                if (rows == null
                        || !open.types()
                                .equals(file.shape().types().subList(0, open.types().size()))) {
                    throw SqlState.IO_ERROR.error(
                            "the file has changed while it was being checked");
                }
                positions = choose(rows);
                if (positions.length > 0) {
                    return rows;
                }
            }
            return null;
        } catch (SqlException e) {
            throw OpenFile.naming(file.file(), e);
        }
    }

    private RowReader open(FileScan.Scanned file) {
        RoaringBitmap lines =
                RoaringBitmap.addOffset(
                        chosen.selectRange(file.linesBefore() + 1, file.lastLine() + 1),
                        -file.linesBefore());
        wanted = lines.getIntIterator();
        Rereader rereader = file.rereader();
        if (rereader != null) {
            RowReader again = rereader.open(lines, new FileContext(context, fileArena));
            fileArena.onClose(again::close);
            return again;
        }
        OpenFile again = Objects.requireNonNull(opener.next());
        fileArena.onClose(again::close);
        return again.reader;
    }

    private int[] choose(InputBatch rows) {
        int size = rows.values().size();
        if (wanted.peekNext() > rows.line(size - 1)) {
            return new int[0];
        }
        int[] found = new int[size];
        int count = 0;
        for (int index = 0; index < size && wanted.hasNext(); index++) {
            if (rows.line(index) == wanted.peekNext()) {
                found[count++] = index;
                wanted.next();
            }
        }
        return Arrays.copyOf(found, count);
    }
}
