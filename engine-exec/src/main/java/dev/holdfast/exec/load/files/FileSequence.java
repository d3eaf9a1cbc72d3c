package dev.holdfast.exec.load.files;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.load.delivery.TableFiles;
import java.util.List;
import java.util.Objects;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table's files one after another. The rows of small files are joined into full batches,
 * since a batch costs much the same whatever its size.
 */
final class FileSequence implements RowReader {
    private final FileOpener opener;
    private final ReadOptions options;
    private final ObjLongConsumer<FileSummary> summaries;
    private final ReadContext context;

    private final List<String> fieldNames;

    /** Whether the batches of the only file serve as they are. */
    private final boolean direct;

    private @Nullable OpenFile file;

    private long linesBefore;
    private JoinedBatch joined;

    /** Rows of the open file for which the last batch had no room. */
    private @Nullable InputBatch waiting;

    FileSequence(
            TableFiles files,
            ReadOptions options,
            ObjLongConsumer<FileSummary> summaries,
            ReadContext context) {
        this.opener = new FileOpener(files, options, context);
        // The first file may fail to open, and then nobody is given this reader to close.
        context.arena().onClose(opener::close);
        this.options = options;
        this.summaries = summaries;
        this.context = context;

        OpenFile first = Objects.requireNonNull(opener.next());
        this.file = first;
        this.fieldNames = first.reader.fieldNames();
        this.direct = files.files().size() == 1 && first.folderTexts.isEmpty();
        this.joined = new JoinedBatch(first.shape(), options.withFields(), context.vectors());
    }

    @Override
    public List<ColumnDef> columns() {
        return joined.columns;
    }

    @Override
    public List<SqlType> types() {
        return joined.types;
    }

    /** Those of the first file. Each {@link FileSummary} has its own. */
    @Override
    public List<String> fieldNames() {
        return fieldNames;
    }

    @Override
    public @Nullable InputBatch next() {
        joined.clear();
        for (OpenFile open = file; open != null; open = file) {
            InputBatch rows = waiting != null ? waiting : open.next();
            waiting = null;
            if (rows == null) {
                finish(open);
                continue;
            } else if (direct) {
                return rows;
            }
            boolean suits = joined.suits(open.shape());
            if (joined.values().size() > 0 && !(suits && joined.hasRoomFor(rows.values().size()))) {
                waiting = rows;
                break;
            }
            if (!suits) {
                joined.close();
                joined = new JoinedBatch(open.shape(), options.withFields(), context.vectors());
            }
            joined.add(rows, open.shape(), linesBefore);
        }
        return joined.values().size() > 0 ? joined : null;
    }

    @Override
    public void close() {
        opener.close();
        joined.close();
        if (file != null) {
            file.close();
        }
    }

    private void finish(OpenFile open) {
        summaries.accept(open.summary(linesBefore), linesBefore + open.lastLine());
        linesBefore += open.lastLine();
        open.close();
        file = opener.next();
    }
}
