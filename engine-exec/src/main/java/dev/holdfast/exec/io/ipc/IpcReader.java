package dev.holdfast.exec.io.ipc;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.FileSource;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.arrow.ArrowBatchSource;
import java.io.IOException;
import java.io.PushbackInputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.arrow.flatbuf.DictionaryBatch;
import org.apache.arrow.flatbuf.Endianness;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.OutOfMemoryException;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.dictionary.Dictionary;
import org.apache.arrow.vector.dictionary.DictionaryProvider;
import org.apache.arrow.vector.types.pojo.DictionaryEncoding;
import org.apache.arrow.vector.types.pojo.Field;
import org.jspecify.annotations.Nullable;

/** The batches of an Arrow file or stream. */
final class IpcReader implements ArrowBatchSource {
    static final byte[] FILE_MAGIC = "ARROW1\0\0".getBytes(StandardCharsets.US_ASCII);
    static final int MAGIC_LETTERS = 6;

    private static final byte[] FIRST_FEATHER_MAGIC = "FEA1".getBytes(StandardCharsets.US_ASCII);
    private static final long MAX_BATCH_BYTES = 4L << 30;

    private final String name;
    private final BufferAllocator allocator;
    private final BatchLoader loader;
    private final IpcInput input;
    private final IpcSchema schema;
    private final List<FieldVector> vectors = new ArrayList<>();
    private final DictionaryProvider.MapDictionaryProvider dictionaries =
            new DictionaryProvider.MapDictionaryProvider();

    /**
     * The entries of each dictionary so far. Those of {@link #dictionaries} only give the types.
     */
    private final Map<Long, List<FieldVector>> parts = new HashMap<>();

    private @Nullable Map<Integer, ColumnDef> chosen;
    private int rows;

    private interface Step<T> {
        T run() throws IOException;
    }

    IpcReader(ByteSource source, ReadContext context) {
        this.name = source.name();
        this.allocator = context.vectors().allocator().newChildAllocator("ipc", 0, MAX_BATCH_BYTES);
        this.loader = new BatchLoader(allocator);
        context.arena().onClose(this::release);
        this.input = reading(() -> open(source, context.arena()));
        this.schema = reading(() -> convert(input.schema()));
        reading(this::createVectors);
    }

    /** Whether data that starts with these bytes is an Arrow file or stream. */
    static boolean recognizes(byte[] start) {
        return start.length >= FILE_MAGIC.length
                && (startsWith(start, FILE_MAGIC)
                        || isFirstFeather(start)
                        || ByteBuffer.wrap(start).getInt() == IpcInput.CONTINUATION);
    }

    private static boolean isFirstFeather(byte[] start) {
        return startsWith(start, Arrays.copyOf(FIRST_FEATHER_MAGIC, FILE_MAGIC.length));
    }

    private static boolean startsWith(byte[] start, byte[] magic) {
        return Arrays.equals(start, 0, magic.length, magic, 0, magic.length);
    }

    List<String> fieldNames() {
        return schema.fields().stream().map(Field::getName).toList();
    }

    /** Leaves only the fields at these places in {@link #root}, each under its column's name. */
    void choose(Map<Integer, ColumnDef> columns) {
        chosen = columns;
    }

    @Override
    public VectorSchemaRoot root() {
        if (chosen == null) {
            return new VectorSchemaRoot(schema.fields(), vectors, rows);
        }
        List<Field> fields = new ArrayList<>();
        chosen.forEach(
                (place, column) -> {
                    Field field = schema.fields().get(place);
                    fields.add(new Field(column.name(), field.getFieldType(), field.getChildren()));
                });
        return new VectorSchemaRoot(
                fields, chosen.keySet().stream().map(vectors::get).toList(), rows);
    }

    @Override
    public DictionaryProvider dictionaries() {
        return dictionaries;
    }

    @Override
    public List<FieldVector> dictionaryParts(long id) {
        return parts(id);
    }

    @Override
    public boolean load(long number) {
        return reading(this::loadNext);
    }

    private static IpcInput open(ByteSource source, Arena arena) throws IOException {
        PushbackInputStream in = new PushbackInputStream(source.open(arena), FILE_MAGIC.length);
        byte[] start = in.readNBytes(FILE_MAGIC.length);
        in.unread(start);
        if (!recognizes(start)) {
            throw SqlState.BAD_COPY_FILE_FORMAT
                    .error("\"" + source.name() + "\" is not an Arrow file or stream")
                    .withName(source.name());
        }
        if (isFirstFeather(start)) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("version 1 of Feather is not supported")
                    .withHint("Write version 2, which is an Arrow file.");
        }
        if (!startsWith(start, FILE_MAGIC)) {
            return new StreamInput(in);
        }
        if (source instanceof FileSource file && Files.isRegularFile(file.path())) {
            FileChannel channel = closedWith(arena, file.openSeekable());
            boolean inPlace = channel.size() == Files.size(file.path());
            return new FooterInput(
                    channel,
                    bytes ->
                            file.loaded()
                                    .accept(
                                            inPlace
                                                    ? (int) Math.min(bytes, Integer.MAX_VALUE)
                                                    : 0));
        }
        // A pipe cannot be opened again.
        return new FooterInput(
                closedWith(arena, ByteSource.once(in, source.name()).openSeekable()), bytes -> {});
    }

    private static FileChannel closedWith(Arena arena, FileChannel channel) {
        ByteSource.closeWith(arena, channel);
        return channel;
    }

    private static IpcSchema convert(Schema stored) throws IOException {
        if (stored.endianness() != Endianness.Little) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("big-endian Arrow data is not supported")
                    .withHint(
                            "Read it with pyarrow and write it again, which changes its byte order.");
        }
        return IpcSchema.of(stored);
    }

    private boolean createVectors() {
        schema.fields().forEach(field -> vectors.add(field.createVector(allocator)));
        schema.dictionaries()
                .forEach(
                        (id, field) ->
                                dictionaries.put(
                                        new Dictionary(
                                                field.createVector(allocator),
                                                new DictionaryEncoding(id, false, null))));
        return true;
    }

    private boolean loadNext() throws IOException {
        vectors.forEach(FieldVector::clear);
        for (Message message = input.next(); message != null; message = input.next()) {
            switch (message.headerType()) {
                case MessageHeader.Schema -> startJoinedStream(message);
                case MessageHeader.DictionaryBatch -> loadDictionary(message);
                case MessageHeader.RecordBatch -> {
                    rows =
                            loadBody(
                                    message,
                                    (RecordBatch)
                                            IpcInput.present(message.header(new RecordBatch())),
                                    vectors);
                    return true;
                }
                default -> throw new IOException("a message holds no rows");
            }
        }
        return false;
    }

    private void startJoinedStream(Message message) throws IOException {
        if (!convert((Schema) IpcInput.present(message.header(new Schema()))).equals(schema)) {
            throw SqlState.BAD_COPY_FILE_FORMAT
                    .error("it joins Arrow streams that have different schemas")
                    .withHint("Give each stream as a file of its own.");
        }
        parts.values().forEach(IpcReader::forget);
    }

    private void loadDictionary(Message message) throws IOException {
        DictionaryBatch batch =
                (DictionaryBatch) IpcInput.present(message.header(new DictionaryBatch()));
        Field field = schema.dictionaries().get(batch.id());
        if (field == null) {
            throw new IOException("a dictionary belongs to no field");
        }
        List<FieldVector> parts = parts(batch.id());
        if (!batch.isDelta()) {
            forget(parts);
        }
        FieldVector entries = field.createVector(allocator);
        parts.add(entries);
        loadBody(message, IpcInput.present(batch.data()), List.of(entries));
    }

    private List<FieldVector> parts(long id) {
        return parts.computeIfAbsent(id, first -> new ArrayList<>());
    }

    private static void forget(List<FieldVector> parts) {
        parts.forEach(FieldVector::close);
        parts.clear();
    }

    private int loadBody(Message message, RecordBatch batch, List<FieldVector> into)
            throws IOException {
        long length = message.bodyLength();
        if (length < 0 || length > MAX_BATCH_BYTES) {
            throw new IOException("a batch claims " + length + " bytes, and the limit is 4 GB");
        }
        try (ArrowBuf body = allocator.buffer(length)) {
            input.readBody(body, length);
            return loader.load(batch, body, length, into);
        }
    }

    private void release() {
        vectors.forEach(FieldVector::close);
        parts.values().forEach(IpcReader::forget);
        dictionaries.close();
        allocator.close();
    }

    /** Arrow's classes meet damaged data with whatever exception comes of it. */
    private <T> T reading(Step<T> step) {
        try {
            return step.run();
        } catch (SqlException e) {
            throw e.name() != null ? e : FileErrors.naming(name, e);
        } catch (OutOfMemoryException e) {
            throw SqlState.OUT_OF_MEMORY
                    .error("a batch of \"" + name + "\" is too large to hold in memory")
                    .withName(name)
                    .because(e);
        } catch (IOException | RuntimeException e) {
            throw SqlState.BAD_COPY_FILE_FORMAT
                    .error(
                            "the Arrow data in \""
                                    + name
                                    + "\" is damaged: "
                                    + (e instanceof IOException
                                            ? e.getMessage()
                                            : "a message is not valid"))
                    .withName(name)
                    .because(e);
        }
    }
}
