package dev.holdfast.exec.io.parquet.page;

import static dev.holdfast.exec.io.parquet.page.MalformedParquet.required;

import dev.holdfast.core.memory.Bits;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.Objects;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.DictionaryPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.jspecify.annotations.Nullable;

/**
 * Reads the entries of one column, a chunk after another. An entry is a value or a NULL, with its
 * levels. It holds one data page and the chunk's dictionary.
 */
@SuppressWarnings("NullAway.Init") // Opening a chunk, and then a page, sets the rest.
public final class ColumnReader {
    private final PhysicalColumn column;
    private final Workspace workspace;
    private final Workspace.Buffer pageBuffer;
    private final Workspace.Buffer dictionaryBuffer;
    private final Dictionary dictionary;

    private PageReader pages;
    private boolean atFirstPage;
    private long chunkLeft;

    private int pageLeft;
    private long bytesPerEntry;
    private @Nullable RleDecoder repetitions;
    private @Nullable RleDecoder definitions;
    private @Nullable ValueDecoder values;

    public ColumnReader(PhysicalColumn column, Workspace workspace) {
        this.column = column;
        this.workspace = workspace;
        this.pageBuffer = workspace.newBuffer();
        this.dictionaryBuffer = workspace.newBuffer();
        this.dictionary = new Dictionary(column.width(), workspace);
    }

    public void open(FileChannel channel, ColumnChunk chunk) {
        pages = new PageReader(channel, chunk, workspace);
        atFirstPage = true;
        chunkLeft = chunk.entries();
        dictionary.clear();
        leavePage();
    }

    /** The entries of the chunk that have not been read. */
    public long remaining() {
        return chunkLeft;
    }

    /** About how many bytes each of the next entries will take. One must remain. */
    public long bytesPerEntry() throws IOException {
        if (column.width() != PhysicalValues.VARIABLE) {
            return column.width();
        }
        requirePage();
        return bytesPerEntry;
    }

    /**
     * Passes over the pages that lie wholly within the next {@code count} entries, without
     * decompressing them. Returns how many of those entries the caller has yet to read.
     */
    public long skipPages(long count) throws IOException {
        long end = chunkLeft - count;
        if (count >= pageLeft) {
            chunkLeft -= pageLeft;
            leavePage();
            while (pageLeft == 0 && chunkLeft > end) {
                nextPage(chunkLeft - end);
            }
        }
        return chunkLeft - end;
    }

    /**
     * Reads entries into the slots of {@code into}, with their validity bits.
     *
     * @param levels takes their levels; null for a column that is not nested
     */
    public void read(int count, PhysicalValues into, @Nullable Levels levels) throws IOException {
        for (int done = 0; done < count; ) {
            requirePage();
            int run = Math.min(count - done, pageLeft);
            int present =
                    levels == null
                            ? readValidity(into.validity(), done, run)
                            : readLevels(levels, into.validity(), done, run);
            if (present > 0) {
                Objects.requireNonNull(values).read(into, present);
            }
            pageLeft -= run;
            chunkLeft -= run;
            done += run;
        }
        into.spread(count);
    }

    private int readValidity(long validity, int from, int count) {
        if (definitions == null || definitions.skipRun(column.maxDefinition(), count)) {
            Bits.fill(validity, from, count, true);
            return count;
        }
        definitions.read(workspace.numbers, from, count);
        return markPresent(workspace.numbers, validity, from, count);
    }

    private int readLevels(Levels levels, long validity, int from, int count) {
        if (repetitions != null) {
            repetitions.read(levels.repetitions, from, count);
        }
        if (definitions != null) {
            definitions.read(levels.definitions, from, count);
        }
        return markPresent(levels.definitions, validity, from, count);
    }

    /** Sets the bits of the entries that have a value, and returns their number. */
    private int markPresent(int[] levels, long validity, int from, int count) {
        int max = column.maxDefinition();
        int present = 0;
        int signs = 0;
        for (int at = from, end = from + count; at < end; ) {
            int index = at >>> 6;
            int stop = Math.min(end, (index + 1) << 6);
            long earlier = Bits.word(validity, index) & Bits.lowMask(at & 63);
            long word = 0;
            for (; at < stop; at++) {
                signs |= max - levels[at];
                word |= (long) ((max - 1 - levels[at]) >>> 31) << at;
            }
            Bits.putWord(validity, index, earlier | word);
            present += Long.bitCount(word);
        }
        if (signs < 0) {
            throw new MalformedParquet("a definition level is too high");
        }
        return present;
    }

    private void requirePage() throws IOException {
        while (pageLeft == 0) {
            nextPage(0);
        }
    }

    /** Also lets go of the page's array, so that a larger one can take its place. */
    private void leavePage() {
        pageLeft = 0;
        repetitions = null;
        definitions = null;
        values = null;
    }

    /**
     * Takes in a page of any kind. A data page of at most {@code unwanted} entries is passed over.
     */
    private void nextPage(long unwanted) throws IOException {
        leavePage();
        PageHeader header = pages.header();
        if (header.type == PageType.DICTIONARY_PAGE) {
            loadDictionary(header);
        } else if (header.type == PageType.INDEX_PAGE) {
            pages.skip(header);
        } else {
            int entries =
                    header.type == PageType.DATA_PAGE
                            ? required(header.data_page_header, "the header of a data page")
                                    .num_values
                            : required(header.data_page_header_v2, "the header of a data page")
                                    .num_values;
            if (entries < 0 || entries > chunkLeft) {
                throw new MalformedParquet("its pages have more values than the footer says");
            }
            if (entries <= unwanted) {
                pages.skip(header);
                chunkLeft -= entries;
            } else if (header.type == PageType.DATA_PAGE) {
                loadVersion1(header, header.data_page_header);
            } else {
                loadVersion2(header, header.data_page_header_v2);
            }
        }
        atFirstPage = false;
    }

    private void loadDictionary(PageHeader header) throws IOException {
        DictionaryPageHeader page =
                required(header.dictionary_page_header, "the header of a dictionary");
        if (!atFirstPage
                || (page.encoding != Encoding.PLAIN
                        && page.encoding != Encoding.PLAIN_DICTIONARY)) {
            throw new MalformedParquet("a dictionary is not the first page, or is not PLAIN");
        }
        dictionary.load(pages.body(header, 0, dictionaryBuffer), page.num_values);
    }

    private void loadVersion1(PageHeader header, DataPageHeader page) throws IOException {
        PageBytes in = pages.body(header, 0, pageBuffer);
        repetitions =
                levels(in, column.maxRepetition(), page.repetition_level_encoding, page.num_values);
        definitions =
                levels(in, column.maxDefinition(), page.definition_level_encoding, page.num_values);
        loadValues(in, page.encoding, page.num_values);
    }

    private void loadVersion2(PageHeader header, DataPageHeaderV2 page) throws IOException {
        long levelBytes =
                Integer.toUnsignedLong(page.repetition_levels_byte_length)
                        + Integer.toUnsignedLong(page.definition_levels_byte_length);
        PageBytes in =
                pages.body(
                        header,
                        page.is_compressed ? levelBytes : header.compressed_page_size,
                        pageBuffer);
        repetitions = levels(in.slice(page.repetition_levels_byte_length), column.maxRepetition());
        definitions = levels(in.slice(page.definition_levels_byte_length), column.maxDefinition());
        loadValues(in, page.encoding, page.num_values);
    }

    private void loadValues(PageBytes in, Encoding encoding, int entries) {
        int stored = in.remaining() / entries;
        values = ValueDecoder.of(encoding, column.type(), in, entries, dictionary, workspace);
        bytesPerEntry = (long) Integer.BYTES + stored + values.expansion();
        pageLeft = entries;
    }

    private static @Nullable RleDecoder levels(
            PageBytes in, int max, Encoding encoding, int entries) {
        if (max == 0) {
            return null;
        }
        return switch (encoding) {
            case RLE -> levels(in.slice(in.readInt()), max);
            case BIT_PACKED -> RleDecoder.bitPacked(in, bitWidth(max), entries);
            default -> throw new MalformedParquet("levels cannot have the encoding " + encoding);
        };
    }

    private static @Nullable RleDecoder levels(PageBytes in, int max) {
        return max == 0 ? null : new RleDecoder(in, bitWidth(max));
    }

    private static int bitWidth(int max) {
        return Integer.SIZE - Integer.numberOfLeadingZeros(max);
    }
}
