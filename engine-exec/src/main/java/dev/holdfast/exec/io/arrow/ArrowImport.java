package dev.holdfast.exec.io.arrow;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Generation;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.io.ReadContext;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.apache.arrow.vector.BaseFixedWidthVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;
import org.jspecify.annotations.Nullable;

/**
 * Reads Arrow batches as input for a table. A field goes to the column of its name, in the SQL type
 * nearest to its own; the write pipeline converts from there as it does for an INSERT. Text goes to
 * a column of any type, as it does in a COPY.
 */
public final class ArrowImport {
    private final TableDef table;
    private final ArrowBatchSource source;
    private final ReadContext context;
    private final List<Field> fields;
    private final List<ColumnDef> columns = new ArrayList<>();
    private final List<ColumnDecoder> decoders = new ArrayList<>();
    private final Batch batch;
    private List<FieldVector> loaded = List.of();
    private int loadedRows;
    private int nextRow;
    private long batchNumber;
    private boolean ended;

    public ArrowImport(TableDef table, ArrowBatchSource source, ReadContext context) {
        this.table = table;
        this.source = source;
        this.context = context;
        this.fields = source.root().getSchema().getFields();
        Arena arena = context.arena();
        this.batch = new Batch(fields.size());
        for (Field field : fields) {
            ColumnDef column = match(Objects.requireNonNullElse(field.getName(), ""));
            ColumnDecoder decoder = new ColumnDecoders(source, arena).of(field, column.type());
            if (decoder == null || !ValueConverter.converts(decoder.type(), column.type())) {
                String target = "column \"" + column.name() + "\" is of type " + column.type();
                throw SqlState.DATATYPE_MISMATCH.error(
                        target + " but the Arrow field is of type " + field.getType());
            }
            batch.put(columns.size(), arena.vector(decoder.type()));
            columns.add(column);
            decoders.add(decoder);
        }
    }

    /** The column that each field goes to. */
    public List<ColumnDef> columns() {
        return List.copyOf(columns);
    }

    /** The type in which each field is read. */
    public List<SqlType> types() {
        return decoders.stream().map(ColumnDecoder::type).toList();
    }

    /**
     * The next rows, good until the next call, or null at the end. A value that is added to {@code
     * found} becomes NULL.
     */
    public @Nullable Batch next(Violations found) {
        while (nextRow == loadedRows) {
            context.checkInterrupts();
            ended = ended || !source.load(batchNumber++);
            if (ended) {
                return null;
            }
            load(source.root());
        }
        int from = nextRow;
        int count = Math.min(Batch.DEFAULT_ROWS, loadedRows - from);
        nextRow += count;
        for (int i = 0; i < decoders.size(); i++) {
            int field = i;
            ColumnDecoder.Faults faults =
                    (index, error) -> {
                        String text = sourceText(field, from + index);
                        found.add(
                                index,
                                DecodedBatch.fault(index, columns.get(field), text, error)
                                        .blame(table, found.positionOf(index)));
                    };
            decoders.get(i).decode(from, count, batch.column(i), faults);
        }
        return batch.resize(count);
    }

    private void load(VectorSchemaRoot root) {
        loaded = root.getFieldVectors();
        loadedRows = root.getRowCount();
        nextRow = 0;
        if (loaded.size() != fields.size() || loadedRows < 0) {
            throw SqlState.INVALID_BINARY_REPRESENTATION.error(
                    "an Arrow batch does not match its schema");
        }
        for (int i = 0; i < loaded.size(); i++) {
            decoders.get(i).load(loaded.get(i), loadedRows);
        }
    }

    private ColumnDef match(String name) {
        ColumnDef column = table.findColumn(name);
        if (column == null) {
            ColumnDef folded = table.findColumn(name.toLowerCase(Locale.ROOT));
            column = folded != null ? folded : table.column(name);
        }
        if (column.isGenerated()) {
            throw Generation.cannotInsert(column);
        }
        if (columns.contains(column)) {
            throw SqlState.DUPLICATE_COLUMN.error(
                    "column \"" + column.name() + "\" specified more than once");
        }
        return column;
    }

    /**
     * A value that could not be decoded, as Arrow shows it. It must not pass for NULL in a file of
     * rejected rows.
     */
    private String sourceText(int field, int row) {
        Object value =
                loaded.get(field) instanceof BaseFixedWidthVector fixed
                                && fields.get(field).getDictionary() == null
                        ? readOrNull(fixed, row)
                        : null;
        return value == null || value instanceof byte[] ? ValueConverter.NO_TEXT : value.toString();
    }

    private static @Nullable Object readOrNull(BaseFixedWidthVector vector, int row) {
        try {
            // Arrow's own vector takes every decimal to have at least 128 bits.
            if (vector.getField().getType() instanceof ArrowType.Decimal decimal) {
                int bytes = decimal.getBitWidth() / Byte.SIZE;
                return NumberDecoders.wide(
                        vector.getDataBufferAddress() + (long) row * bytes,
                        bytes,
                        decimal.getScale());
            }
            return vector.getObject(row);
        } catch (DateTimeException | ArithmeticException | SqlException beyondJavaToo) {
            return null;
        }
    }
}
