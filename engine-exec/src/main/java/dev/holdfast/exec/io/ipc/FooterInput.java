package dev.holdfast.exec.io.ipc;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import org.apache.arrow.flatbuf.Block;
import org.apache.arrow.flatbuf.DictionaryBatch;
import org.apache.arrow.flatbuf.Footer;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.Schema;
import org.jspecify.annotations.Nullable;

/**
 * An Arrow file, read by the schema and the list of messages in its footer. Writers differ in what
 * they put before and between the messages, and in where they put dictionaries.
 */
final class FooterInput extends IpcInput {
    private static final int TRAILER_BYTES = Integer.BYTES + IpcReader.MAGIC_LETTERS;

    /** Room for the mark that ends the messages, and for alignment. */
    private static final int MAX_PADDING = 192;

    private final FileChannel file;
    private final LongConsumer progress;
    private final Schema schema;
    private final List<Block> blocks = new ArrayList<>();
    private final int dictionaryCount;
    private final Set<Long> dictionariesSeen = new HashSet<>();
    private int next;

    /**
     * @param progress hears how many bytes each message takes
     */
    FooterInput(FileChannel file, LongConsumer progress) throws IOException {
        super(Channels.newInputStream(file));
        this.file = file;
        this.progress = progress;
        long trailer = Math.max(0, file.size() - TRAILER_BYTES);
        file.position(trailer);
        int length = readInt();
        if (!read(IpcReader.MAGIC_LETTERS)
                .equals(ByteBuffer.wrap(IpcReader.FILE_MAGIC, 0, IpcReader.MAGIC_LETTERS))) {
            throw new IOException(
                    "it does not end with its footer, so it is cut short or followed by other bytes");
        }
        if (length <= 0 || length > trailer - IpcReader.FILE_MAGIC.length) {
            throw new IOException("its footer has an impossible length");
        }
        file.position(trailer - length);
        Footer footer = Footer.getRootAsFooter(read(length));
        this.schema = present(footer.schema());
        this.dictionaryCount = footer.dictionariesLength();
        addBlocks(dictionaryCount, length, footer::dictionaries);
        addBlocks(footer.recordBatchesLength(), length, footer::recordBatches);
        requireWhole(trailer - length, length);
    }

    private void addBlocks(int count, int footerBytes, IntFunction<Block> block)
            throws IOException {
        if (count < 0 || count > footerBytes / (3 * Long.BYTES)) {
            throw new IOException("its footer lists more batches than it has room for");
        }
        for (int i = 0; i < count; i++) {
            blocks.add(block.apply(i));
        }
    }

    /** Of files that were joined, the last footer would pick batches out of the first file. */
    private void requireWhole(long footerStart, int footerBytes) throws IOException {
        long end = IpcReader.FILE_MAGIC.length;
        for (Block block :
                blocks.stream().sorted(Comparator.comparingLong(Block::offset)).toList()) {
            if (block.offset() < end
                    || block.metaDataLength() <= 0
                    || block.bodyLength() < 0
                    || block.offset() > footerStart
                    || block.bodyLength() > footerStart - block.offset() - block.metaDataLength()) {
                throw new IOException("its footer lists a batch that cannot be there");
            }
            end = block.offset() + block.metaDataLength() + block.bodyLength();
        }
        // With no batch, what lies before the footer is the schema, which the footer holds too.
        if (footerStart - end > MAX_PADDING + (blocks.isEmpty() ? footerBytes : 0)) {
            throw new IOException(
                    "it holds more than its footer lists, as when Arrow files are joined");
        }
    }

    @Override
    Schema schema() {
        return schema;
    }

    @Override
    @Nullable Message next() throws IOException {
        if (next == blocks.size()) {
            return null;
        }
        boolean isDictionary = next < dictionaryCount;
        Block block = blocks.get(next++);
        file.position(block.offset());
        int length = readInt();
        Message message = readMessage(length == CONTINUATION ? readInt() : length);
        long body = block.offset() + block.metaDataLength();
        if (file.position() > body
                || message.bodyLength() > block.bodyLength()
                || message.headerType()
                        != (isDictionary
                                ? MessageHeader.DictionaryBatch
                                : MessageHeader.RecordBatch)) {
            throw new IOException("a batch is not as its footer describes it");
        }
        if (isDictionary) {
            DictionaryBatch batch =
                    (DictionaryBatch) present(message.header(new DictionaryBatch()));
            if (!dictionariesSeen.add(batch.id()) && !batch.isDelta()) {
                throw new IOException("it replaces a dictionary, which only a stream may do");
            }
        }
        file.position(body);
        progress.accept(block.metaDataLength() + block.bodyLength());
        return message;
    }
}
