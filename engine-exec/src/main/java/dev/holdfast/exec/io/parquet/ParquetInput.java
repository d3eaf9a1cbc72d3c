package dev.holdfast.exec.io.parquet;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.detect.FieldMap;
import dev.holdfast.exec.io.parquet.page.MalformedParquet;
import dev.holdfast.exec.io.parquet.page.Workspace;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An open Parquet file whose fields are matched to a table's columns. It never changes, so any
 * number of {@link RowGroupReader}s can share it.
 */
public final class ParquetInput {
    final FileChannel channel;
    final Footer footer;
    final List<SchemaNode> fields = new ArrayList<>();

    private final ByteSource source;
    private final long size;
    private final List<ColumnDef> columns = new ArrayList<>();

    /** The file stays open as long as {@code arena}. */
    public ParquetInput(InputFile file, Arena arena) {
        this.source = file.source();
        try {
            this.channel = source.openSeekable();
            arena.onClose(this::closeChannel);
            this.size = channel.size();
            this.footer = Footer.read(channel);
        } catch (IOException | MalformedParquet | SqlException e) {
            throw failure(e, null);
        }
        FieldMap map = new FieldMap(footer.fields().stream().map(SchemaNode::name).toList(), file);
        map.columns()
                .forEach(
                        (field, column) -> {
                            fields.add(footer.fields().get(field));
                            columns.add(column);
                        });
        if (columns.isEmpty() && rows() > 0) {
            throw failure(
                    SqlState.UNDEFINED_COLUMN.error("none of its fields goes to a column"), null);
        }
    }

    /** The columns that the file gives. */
    public List<ColumnDef> columns() {
        return Collections.unmodifiableList(columns);
    }

    public long rows() {
        return footer.rows();
    }

    /** How many row groups have rows. */
    public int rowGroups() {
        return footer.rowGroups().size();
    }

    /** The rows before a row group. */
    public long firstRow(int rowGroup) {
        return footer.rowGroups().get(rowGroup).firstRow();
    }

    /** The row group that holds a row, which is counted from 0. */
    public int rowGroupOf(long row) {
        int low = 0;
        for (int high = rowGroups() - 1; low < high; ) {
            int middle = (low + high + 1) >>> 1;
            if (firstRow(middle) <= row) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return low;
    }

    /** How many row groups would start before a byte of the file, if all rows were as long. */
    int rowGroupNear(long place) {
        long row = place >= size ? rows() : (long) ((double) place / size * rows());
        return row <= 0 ? 0 : rowGroupOf(row - 1) + 1;
    }

    /**
     * How many of {@code wanted} readers can work at once, even if every chunk is a single page.
     */
    public int readers(int wanted) {
        double largest = 1;
        for (Footer.RowGroup group : footer.rowGroups()) {
            double bytes = 0;
            for (SchemaNode field : fields) {
                for (SchemaNode leaf : field.leaves()) {
                    bytes += group.chunks().get(leaf.firstLeaf()).uncompressedBytes();
                }
            }
            largest = Math.max(largest, bytes);
        }
        // Beside the pages, a reader holds a compressed one and the offsets of its dictionaries.
        return (int)
                Math.max(
                        1,
                        Math.min(
                                Math.min(wanted, rowGroups()),
                                Workspace.MAX_PAGE_BYTES / (8 * largest)));
    }

    /** Shows the progress that some more rows make. */
    void countRows(int count) {
        source.countRead((int) ((double) size * count / rows()));
    }

    /** The user's error, which names the file, and the field if there is one. */
    SqlException failure(Exception cause, @Nullable SchemaNode field) {
        String name = source.name();
        String file = "\"" + name + "\"";
        String place =
                field == null
                        ? file
                        : "field \"" + OffendingRow.shorten(field.name()) + "\" of " + file;
        if (cause instanceof MalformedParquet) {
            return SqlState.BAD_COPY_FILE_FORMAT
                    .error("the Parquet data in " + place + " is damaged: " + cause.getMessage())
                    .withName(name)
                    .because(cause);
        }
        if (!(cause instanceof SqlException error)) {
            return FileErrors.failed("read", name, cause);
        }
        return name.equals(error.name()) || error.state() == SqlState.QUERY_CANCELED
                ? error
                : error.state()
                        .error("could not read " + place + ": " + error.getMessage())
                        .withDetail(error.detail())
                        .withHint(error.hint())
                        .withName(name);
    }

    private void closeChannel() {
        try {
            channel.close();
        } catch (IOException e) {
            // Nothing is lost: it was only read.
        }
    }
}
