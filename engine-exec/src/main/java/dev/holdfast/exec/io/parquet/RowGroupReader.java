package dev.holdfast.exec.io.parquet;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.function.EvalContext;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.RowFault;
import dev.holdfast.exec.io.arrow.DecodedBatch;
import dev.holdfast.exec.io.arrow.ValueConverter;
import dev.holdfast.exec.io.parquet.page.MalformedParquet;
import dev.holdfast.exec.io.parquet.page.Workspace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads some columns of a file, from any row to the end of its row group. It is made on the thread
 * of its arena, and then serves one thread at a time.
 */
public final class RowGroupReader {
    /** Wide rows come in smaller batches, of about this size. */
    private static final long BATCH_BYTES = 2 << 20;

    private final ParquetInput input;
    private final EvalContext context;
    private final Workspace workspace;
    private final List<ColumnDef> columns;
    private final List<SchemaNode> fields = new ArrayList<>();
    private final List<FieldReader> readers = new ArrayList<>();

    /** The field that is being read, for an error to name. */
    private int current;

    private int group = -1;
    private long nextRow;
    private long endRow;

    /**
     * @param columns some of the input's; the pages of the others are never read
     * @param readerCount how many readers share the memory for pages; see {@link
     *     ParquetInput#readers}
     */
    public RowGroupReader(
            ParquetInput input,
            List<ColumnDef> columns,
            int readerCount,
            EvalContext context,
            Arena arena) {
        this.input = input;
        this.context = context;
        this.columns = columns;
        this.workspace = new Workspace(Workspace.MAX_PAGE_BYTES / readerCount);
        for (ColumnDef column : columns) {
            SchemaNode field = input.fields.get(input.columns().indexOf(column));
            try {
                readers.add(reader(field, column, arena));
            } catch (MalformedParquet | SqlException e) {
                throw input.failure(e, field);
            }
            fields.add(field);
        }
    }

    /** The type in which each column is read. The write pipeline converts from there. */
    public List<SqlType> types() {
        return readers.stream().map(FieldReader::type).toList();
    }

    /** Vectors for {@link #read}, which any reader of the same columns can use again and again. */
    public Batch newBatch(Arena arena) {
        return Batch.of(
                0,
                readers.stream().map(reader -> arena.vector(reader.type())).toArray(Vector[]::new));
    }

    /**
     * Turns to a row of the file, counted from 0. Pages before it are not decompressed, unless
     * their column is nested, and going forward within a row group reads no page twice.
     */
    public void seek(long row) {
        Objects.checkIndex(row, input.rows());
        int wanted = input.rowGroupOf(row);
        if (wanted != group || row < nextRow) {
            Footer.RowGroup rows = input.footer.rowGroups().get(wanted);
            readers.forEach(reader -> reader.open(input.channel, rows));
            workspace.trim();
            group = wanted;
            nextRow = rows.firstRow();
            endRow = nextRow + rows.rows();
        }
        try {
            for (current = 0; current < readers.size() && row > nextRow; current++) {
                readers.get(current).skip(row - nextRow);
            }
        } catch (IOException | MalformedParquet | SqlException e) {
            throw input.failure(e, fields.get(current));
        }
        nextRow = row;
    }

    /** The row that is read next, counted from 0. */
    public long position() {
        return nextRow;
    }

    /** Reads at most {@code maxRows} rows into {@code values}; null at the end of the row group. */
    public @Nullable InputBatch read(Batch values, int maxRows) {
        if (nextRow == endRow) {
            return null;
        }
        List<RowFault> faults = new ArrayList<>();
        try {
            int rows =
                    batchRows(Math.min(Math.min(maxRows, Workspace.MAX_ENTRIES), endRow - nextRow));
            for (current = 0; current < readers.size(); current++) {
                ColumnDef column = columns.get(current);
                FieldReader reader = readers.get(current);
                reader.read(
                        rows,
                        values.column(current),
                        (index, text, error) ->
                                faults.add(DecodedBatch.fault(index, column, text, error)));
                if (nextRow + rows == endRow) {
                    reader.requireEnd();
                }
            }
            nextRow += rows;
            return new DecodedBatch(columns, values.resize(rows), nextRow - rows, faults, context);
        } catch (IOException | MalformedParquet | SqlException e) {
            throw input.failure(e, fields.get(current));
        }
    }

    private int batchRows(long most) throws IOException {
        long bytesPerRow = 0;
        for (current = 0; current < readers.size(); current++) {
            bytesPerRow += readers.get(current).bytesPerRow();
        }
        return FieldReader.rowsWithin(BATCH_BYTES, bytesPerRow, most);
    }

    private FieldReader reader(SchemaNode field, ColumnDef column, Arena arena) {
        if (!field.isSupported()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "a VARIANT, or a group with no fields, is not supported");
        }
        SqlType wanted = column.type().base();
        boolean flat = field.kind() == SchemaNode.Kind.VALUE;
        if (!flat && !NestedReader.suits(field, wanted)) {
            String kind = field.kind().name().toLowerCase(Locale.ROOT);
            throw mismatch(
                            column,
                            "is a "
                                    + kind
                                    + (wanted.isArray() && field.kind() == SchemaNode.Kind.LIST
                                            ? " of nested values"
                                            : ""))
                    .withHint("A column of type jsonb takes any nested value.");
        }
        FieldReader reader =
                flat
                        ? new LeafReader(field, wanted, workspace, arena)
                        : new NestedReader(field, wanted, workspace, arena);
        if (!ValueConverter.converts(reader.type(), column.type())) {
            throw mismatch(column, "is of type " + reader.type());
        }
        return reader;
    }

    private static SqlException mismatch(ColumnDef column, String field) {
        return SqlState.DATATYPE_MISMATCH.error(
                "column \""
                        + column.name()
                        + "\" is of type "
                        + column.type()
                        + " but the field "
                        + field);
    }
}
