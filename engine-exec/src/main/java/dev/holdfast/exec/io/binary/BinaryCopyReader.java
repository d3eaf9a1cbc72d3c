package dev.holdfast.exec.io.binary;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.KeptFields;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowFault;
import dev.holdfast.exec.io.RowReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads COPY's binary format. A row's number serves as its line. */
public final class BinaryCopyReader implements RowReader {
    private static final int BUFFER_BYTES = 1 << 16;

    /** A batch ends early once its values take this much. */
    private static final int BATCH_BYTES = 8 << 20;

    private final String name;
    private final InputStream source;
    private final List<ColumnDef> columns;
    private final List<SqlType> types;
    private final ReadContext context;
    private final BinaryValueReader values;
    private final Batch batch;
    private ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES).limit(0);
    private long rowsRead;
    private boolean ended;

    /**
     * What stopped the last batch. The rows before it go first, since one of them may break a rule.
     */
    private @Nullable SqlException failure;

    public BinaryCopyReader(ByteSource bytes, List<ColumnDef> columns, ReadContext context) {
        this.name = bytes.name();
        this.source = bytes.open(context.arena());
        this.columns = columns;
        this.types = columns.stream().map(column -> column.type().unbounded()).toList();
        this.context = context;
        this.values = new BinaryValueReader(context.catalog());
        this.batch =
                Batch.of(0, types.stream().map(context.arena()::vector).toArray(Vector[]::new));
        readHeader();
    }

    @Override
    public List<ColumnDef> columns() {
        return columns;
    }

    @Override
    public List<SqlType> types() {
        return types;
    }

    @Override
    public List<String> fieldNames() {
        return columns.stream().map(ColumnDef::name).toList();
    }

    @Override
    public @Nullable InputBatch next() {
        context.checkInterrupts();
        long firstLine = rowsRead + 1;
        int size = 0;
        try {
            for (long bytes = 0;
                    failure == null
                            && size < Batch.DEFAULT_ROWS
                            && bytes < BATCH_BYTES
                            && startRow();
                    size++, rowsRead++) {
                bytes += readFields(size);
            }
        } catch (SqlException e) {
            String place = "The fault is in row " + (rowsRead + 1) + ".";
            failure =
                    e.state() == SqlState.QUERY_CANCELED
                            ? e
                            : e.withDetail(e.detail() == null ? place : e.detail() + " " + place);
        }
        if (size == 0 && failure != null) {
            throw failure;
        }
        return size == 0 ? null : new Rows(batch.resize(size), firstLine);
    }

    private void readHeader() {
        byte[] signature = BinaryForm.COPY_SIGNATURE.getBytes(StandardCharsets.ISO_8859_1);
        if (!fill(signature.length) || !take(signature.length).equals(ByteBuffer.wrap(signature))) {
            throw malformed("COPY file signature not recognized");
        }
        if (take(Integer.BYTES).getInt() >>> Short.SIZE != 0) {
            throw malformed("unrecognized critical flags in COPY file header");
        }
        take(take(Integer.BYTES).getInt());
    }

    /** False at the end. As in PostgreSQL, the trailer may be missing. */
    private boolean startRow() {
        if (ended || !fill(1)) {
            ended = true;
            return false;
        }
        require(Short.BYTES);
        int count = buffer.getShort();
        if (count == BinaryForm.COPY_TRAILER) {
            ended = true;
            if (fill(1)) {
                throw malformed("received copy data after EOF marker");
            }
        } else if (count != types.size()) {
            throw malformed("row field count is " + count + ", expected " + types.size());
        }
        return !ended;
    }

    /** Returns how many bytes they had. */
    private long readFields(int row) {
        long bytes = 0;
        for (int column = 0; column < types.size(); column++) {
            require(Integer.BYTES);
            int length = buffer.getInt();
            batch.column(column)
                    .reserve(row + 1)
                    .set(row, length == -1 ? null : values.read(types.get(column), take(length)));
            bytes += length;
        }
        return bytes;
    }

    private ByteBuffer take(int length) {
        if (length < 0) {
            throw malformed("invalid field size");
        }
        require(length);
        ByteBuffer part = buffer.slice(buffer.position(), length);
        buffer.position(buffer.position() + length);
        return part;
    }

    private void require(int length) {
        if (!fill(length)) {
            throw malformed("unexpected EOF in COPY data");
        }
    }

    /**
     * Whether the input has that many more bytes. The buffer grows as they arrive, and not by what
     * a length claims.
     */
    private boolean fill(int length) {
        while (buffer.remaining() < length) {
            if (buffer.position() > 0) {
                buffer.compact().flip();
            } else if (buffer.limit() == buffer.capacity()) {
                buffer =
                        ByteBuffer.allocate(
                                        ValueText.checkedSize(
                                                Math.min(length, 2L * buffer.capacity())))
                                .put(buffer)
                                .flip();
            }
            try {
                int count =
                        source.read(
                                buffer.array(), buffer.limit(), buffer.capacity() - buffer.limit());
                if (count < 0) {
                    return false;
                }
                buffer.limit(buffer.limit() + count);
            } catch (IOException e) {
                throw FileErrors.failed("read", name, e);
            }
        }
        return true;
    }

    private static SqlException malformed(String message) {
        return SqlState.BAD_COPY_FILE_FORMAT.error(message);
    }

    private record Rows(Batch values, long firstLine) implements InputBatch {
        @Override
        public long line(int index) {
            return firstLine + index;
        }

        @Override
        public List<RowFault> faults() {
            return List.of();
        }

        @Override
        public List<@Nullable String> fields(int index) {
            throw noFields();
        }

        @Override
        public KeptFields keepFields(Arena arena) {
            throw noFields();
        }

        private static IllegalStateException noFields() {
            return new IllegalStateException(
                    "only ON_ERROR reject asks for fields, and the binary format refuses it");
        }
    }
}
