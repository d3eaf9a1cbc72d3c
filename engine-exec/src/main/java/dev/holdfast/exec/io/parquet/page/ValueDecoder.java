package dev.holdfast.exec.io.parquet.page;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.ValueText;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.Type;

/** Reads the values of one data page. There is a subclass for each encoding. */
abstract class ValueDecoder {
    /** Adds the next values. */
    abstract void read(PhysicalValues into, int count);

    /** The most bytes that a value may have beyond those that it takes in the page. */
    int expansion() {
        return 0;
    }

    /** {@code entries} is the page's count, which includes its NULLs. */
    static ValueDecoder of(
            Encoding encoding,
            Type type,
            PageBytes in,
            int entries,
            Dictionary dictionary,
            Workspace workspace) {
        boolean indexed =
                encoding == Encoding.RLE_DICTIONARY || encoding == Encoding.PLAIN_DICTIONARY;
        // A page of NULLs may lack even its encoding's header.
        if (encoding == Encoding.PLAIN || in.remaining() == 0) {
            return type == Type.BOOLEAN
                    ? new Booleans(RleDecoder.plainBooleans(in), workspace)
                    : new Plain(in, workspace);
        } else if (indexed && type != Type.BOOLEAN) {
            return new Indexes(new RleDecoder(in, in.readByte()), dictionary, workspace);
        } else if (encoding == Encoding.RLE && type == Type.BOOLEAN) {
            return new Booleans(new RleDecoder(in.slice(in.readInt()), 1), workspace);
        } else if (encoding == Encoding.DELTA_BINARY_PACKED
                && (type == Type.INT32 || type == Type.INT64)) {
            return new Deltas(new DeltaDecoder(in, entries), workspace);
        } else if (encoding == Encoding.DELTA_LENGTH_BYTE_ARRAY && type == Type.BYTE_ARRAY) {
            return new DeltaLengths(in, entries, workspace);
        } else if (encoding == Encoding.DELTA_BYTE_ARRAY
                && (type == Type.BYTE_ARRAY || type == Type.FIXED_LEN_BYTE_ARRAY)) {
            return new Prefixed(in, entries, workspace);
        } else if (encoding == Encoding.BYTE_STREAM_SPLIT
                && type != Type.BOOLEAN
                && type != Type.BYTE_ARRAY) {
            return new SplitStreams(in);
        }
        throw new MalformedParquet(type + " values cannot have the encoding " + encoding);
    }

    private static final class Plain extends ValueDecoder {
        private final PageBytes in;
        private final Workspace workspace;

        Plain(PageBytes in, Workspace workspace) {
            this.in = in;
            this.workspace = workspace;
        }

        @Override
        void read(PhysicalValues into, int count) {
            if (into.width() == PhysicalValues.VARIABLE) {
                in.readByteArrays(workspace.starts, workspace.lengths, count);
                into.addAll(in.data, workspace.starts, workspace.lengths, count);
            } else {
                long bytes = (long) count * into.width();
                Memory.copy(in.data, in.take(bytes), into.claim(count), (int) bytes);
            }
        }
    }

    private static final class Booleans extends ValueDecoder {
        private final RleDecoder bits;
        private final int[] numbers;

        Booleans(RleDecoder bits, Workspace workspace) {
            this.bits = bits;
            this.numbers = workspace.numbers;
        }

        @Override
        void read(PhysicalValues into, int count) {
            bits.read(numbers, 0, count);
            long to = into.claim(count);
            for (int i = 0; i < count; i++) {
                Memory.putByte(to + i, (byte) numbers[i]);
            }
        }
    }

    private static final class Indexes extends ValueDecoder {
        private final RleDecoder indexes;
        private final Dictionary dictionary;
        private final int[] numbers;

        Indexes(RleDecoder indexes, Dictionary dictionary, Workspace workspace) {
            this.indexes = indexes;
            this.dictionary = dictionary;
            this.numbers = workspace.numbers;
        }

        @Override
        void read(PhysicalValues into, int count) {
            indexes.read(numbers, 0, count);
            dictionary.gather(numbers, count, into);
        }

        @Override
        int expansion() {
            return dictionary.longest();
        }
    }

    private static final class Deltas extends ValueDecoder {
        private final DeltaDecoder deltas;
        private final long[] numbers;

        Deltas(DeltaDecoder deltas, Workspace workspace) {
            this.deltas = deltas;
            this.numbers = workspace.longs;
        }

        @Override
        void read(PhysicalValues into, int count) {
            deltas.read(numbers, count);
            into.addNumbers(numbers, count);
        }
    }

    /** DELTA_LENGTH_BYTE_ARRAY: all the lengths, and then all the bytes. */
    private static final class DeltaLengths extends ValueDecoder {
        private final DeltaDecoder lengths;
        private final PageBytes bytes;
        private final Workspace workspace;
        private final int longest;

        DeltaLengths(PageBytes in, int entries, Workspace workspace) {
            this.lengths = new DeltaDecoder(in.copy(), entries);
            this.longest = new DeltaDecoder(in, entries).greatestLength(workspace.longs);
            this.bytes = in;
            this.workspace = workspace;
        }

        @Override
        void read(PhysicalValues into, int count) {
            locate(count);
            into.addAll(bytes.data, workspace.starts, workspace.lengths, count);
        }

        /** Puts the starts and lengths of the next values in the workspace. */
        void locate(int count) {
            lengths.read(workspace.longs, count);
            for (int i = 0; i < count; i++) {
                int length = (int) workspace.longs[i];
                workspace.starts[i] = bytes.take(length);
                workspace.lengths[i] = length;
            }
        }
    }

    /** DELTA_BYTE_ARRAY: each value is a prefix of the one before, and a suffix. */
    private static final class Prefixed extends ValueDecoder {
        private final DeltaDecoder prefixes;
        private final DeltaLengths suffixes;
        private final Workspace workspace;
        private final int longestPrefix;
        private final byte[] value;
        private int length;

        Prefixed(PageBytes in, int entries, Workspace workspace) {
            this.prefixes = new DeltaDecoder(in.copy(), entries);
            this.longestPrefix = new DeltaDecoder(in, entries).greatestLength(workspace.longs);
            this.suffixes = new DeltaLengths(in, entries, workspace);
            this.workspace = workspace;
            // Every byte of a value comes from some suffix.
            this.value =
                    new byte
                            [ValueText.checkedSize(
                                    Math.min(
                                            in.remaining(),
                                            (long) longestPrefix + suffixes.longest))];
        }

        @Override
        void read(PhysicalValues into, int count) {
            suffixes.locate(count);
            prefixes.read(workspace.longs, count);
            for (int i = 0; i < count; i++) {
                int prefix = (int) workspace.longs[i];
                if (prefix < 0 || prefix > length) {
                    throw new MalformedParquet("a prefix is longer than the value before it");
                }
                System.arraycopy(
                        suffixes.bytes.data,
                        workspace.starts[i],
                        value,
                        prefix,
                        workspace.lengths[i]);
                length = prefix + workspace.lengths[i];
                into.add(value, length);
            }
        }

        @Override
        int expansion() {
            return longestPrefix;
        }
    }

    /**
     * BYTE_STREAM_SPLIT: the first byte of every value, then the second of every value, and so on.
     */
    private static final class SplitStreams extends ValueDecoder {
        private final byte[] data;
        private final int bytes;
        private final int start;
        private int done;

        SplitStreams(PageBytes in) {
            this.data = in.data;
            this.bytes = in.remaining();
            this.start = in.take(bytes);
        }

        @Override
        void read(PhysicalValues into, int count) {
            int width = into.width();
            int values = bytes / width;
            if (bytes % width != 0 || count > values - done) {
                throw PageBytes.endsEarly();
            }
            long to = into.claim(count);
            for (int stream = 0; stream < width; stream++) {
                scatter(start + stream * values + done, to + stream, width, count);
            }
            done += count;
        }

        private void scatter(int from, long to, long step, int count) {
            for (int i = 0; i < count; i++) {
                Memory.putByte(to + i * step, data[from + i]);
            }
        }
    }
}
