package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.KeptFields;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowFault;
import dev.holdfast.exec.io.RowReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Lets a source be opened again after it was read to its end, though its stream can be read only
 * once.
 */
final class ReplayableSource implements RowReader.Opener {
    private record Header(List<ColumnDef> columns, List<SqlType> types, List<String> fieldNames) {
        static Header of(RowReader input) {
            return new Header(input.columns(), input.types(), input.fieldNames());
        }
    }

    @SuppressWarnings("ArrayRecordComponent") // Batches are never compared.
    private record Replayed(
            Batch values,
            long[] lines,
            List<RowFault> faults,
            List<List<@Nullable String>> allFields,
            List<BitSet> allOmitted)
            implements InputBatch {
        @Override
        public @Nullable BitSet omitted(int column) {
            return allOmitted.get(column).isEmpty() ? null : allOmitted.get(column);
        }

        @Override
        public long line(int index) {
            return lines[index];
        }

        @Override
        public List<@Nullable String> fields(int index) {
            return allFields.get(index);
        }

        @Override
        public KeptFields keepFields(Arena arena) {
            long characters =
                    allFields.stream()
                            .flatMap(List::stream)
                            .mapToLong(field -> field == null ? 0 : field.length() + FIELD_BYTES)
                            .sum();
            return new KeptFields(allFields::get, characters);
        }
    }

    /** About what a field takes besides its characters. */
    private static final int FIELD_BYTES = 48;

    private final RejectingLoad.Source source;
    private final boolean withFields;
    private final Spool spool = new Spool();

    /**
     * The first is that of the reader as it was opened. Each frame starts with the index of its
     * own.
     */
    private final List<Header> headers = new ArrayList<>();

    ReplayableSource(RejectingLoad.Source source, boolean withFields, Arena owner) {
        this.source = source;
        this.withFields = withFields;
        owner.onClose(spool::close);
    }

    @Override
    public RowReader open(ReadContext context) {
        if (!headers.isEmpty()) {
            return new Replay(headers.get(0), context);
        }
        RowReader input = source.rows().open(context);
        headers.add(Header.of(input));
        return new Input(headers.get(0)) {
            @Override
            public @Nullable InputBatch next() {
                InputBatch rows = input.next();
                if (rows != null) {
                    header = Header.of(input);
                    if (!headers.contains(header)) {
                        headers.add(header);
                    }
                    spool.add(encode(rows, header));
                }
                return rows;
            }

            @Override
            public void close() {
                input.close();
            }
        };
    }

    private byte[] encode(InputBatch rows, Header header) {
        ByteWriter out = new ByteWriter();
        out.writeInt(headers.indexOf(header));
        int width = header.types.size();
        int size = rows.values().size();
        out.writeInt(size);
        for (int column = 0; column < width; column++) {
            out.writeVector(rows.values().column(column), size);
            out.writeBytes(
                    Objects.requireNonNullElseGet(rows.omitted(column), BitSet::new).toByteArray());
        }
        for (int index = 0; index < size; index++) {
            out.writeLong(rows.line(index));
            RowErrors.writeTexts(out, withFields ? rows.fields(index) : List.of());
        }
        out.writeInt(rows.faults().size());
        for (RowFault fault : rows.faults()) {
            SqlException error = fault.error();
            out.writeInt(fault.index());
            out.writeInt(fault.column() == null ? -1 : fault.column().id());
            out.writeString(error.state().name());
            out.writeString(error.code());
            out.writeString(error.getMessage());
            RowErrors.writeTexts(out, Arrays.asList(fault.text(), error.detail(), error.hint()));
        }
        return out.toBytes();
    }

    private InputBatch decode(ByteReader in, int width, Arena arena) {
        long[] lines = new long[in.readInt()];
        Batch values = new Batch(width).resize(lines.length);
        List<BitSet> omitted = new ArrayList<>();
        for (int column = 0; column < width; column++) {
            values.put(column, in.readVector(lines.length, arena));
            omitted.add(BitSet.valueOf(in.readBytes()));
        }
        List<List<@Nullable String>> fields = new ArrayList<>();
        for (int index = 0; index < lines.length; index++) {
            lines[index] = in.readLong();
            fields.add(RowErrors.readTexts(in));
        }
        List<RowFault> faults = new ArrayList<>();
        for (int count = in.readInt(); count > 0; count--) {
            int index = in.readInt();
            int column = in.readInt();
            SqlException error =
                    SqlException.of(
                            SqlState.valueOf(in.readString()), in.readString(), in.readString());
            List<@Nullable String> texts = RowErrors.readTexts(in);
            faults.add(
                    new RowFault(
                            index,
                            column < 0 ? null : source.table().column(column),
                            texts.get(0),
                            error.withDetail(texts.get(1)).withHint(texts.get(2))));
        }
        return new Replayed(values, lines, faults, fields, omitted);
    }

    private abstract static class Input implements RowReader {
        Header header;

        Input(Header header) {
            this.header = header;
        }

        @Override
        public List<ColumnDef> columns() {
            return header.columns;
        }

        @Override
        public List<SqlType> types() {
            return header.types;
        }

        @Override
        public List<String> fieldNames() {
            return header.fieldNames;
        }
    }

    private final class Replay extends Input {
        private final Iterator<byte[]> frames = spool.frames();
        private final ReadContext context;

        /** Owns the last batch. */
        private Arena arena;

        Replay(Header header, ReadContext context) {
            super(header);
            this.context = context;
            this.arena = context.vectors().arena();
        }

        @Override
        public @Nullable InputBatch next() {
            arena.close();
            arena = context.vectors().arena();
            if (!frames.hasNext()) {
                return null;
            }
            ByteReader in = new ByteReader(frames.next());
            header = headers.get(in.readInt());
            return decode(in, types().size(), arena);
        }

        @Override
        public void close() {
            arena.close();
        }
    }
}
