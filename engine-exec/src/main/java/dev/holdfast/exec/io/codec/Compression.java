package dev.holdfast.exec.io.codec;

import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The ways in which a whole file may be packed. Each is told by the file's first bytes. */
public enum Compression {
    GZIP,
    ZSTD,
    BZIP2,
    XZ,
    LZ4;

    /** How many of a file's first bytes {@link #of} needs. */
    public static final int SIGNATURE_BYTES = 10;

    /** A pattern for what may follow the extension of a format in a file's name. */
    public static final String EXTENSIONS = "(?:\\.(?:gz|zst|zstd|bz2))?";

    private static final long FREE_BYTES = 64 << 20;

    /** More than deflate can reach, and far more than real rows do in any format. */
    private static final int MAX_RATIO = 1100;

    /** The packing of data that starts with these bytes, or null if it has none. */
    public static @Nullable Compression of(byte[] start) {
        String bytes =
                new String(
                        start,
                        0,
                        Math.min(start.length, SIGNATURE_BYTES),
                        StandardCharsets.ISO_8859_1);
        if (bytes.startsWith("\037\213")) {
            return GZIP;
        }
        if (bytes.startsWith("(\265/\375")
                || (bytes.startsWith("*M\030", 1) && start[0] >> 4 == 5)) {
            return ZSTD;
        }
        // Text may start with BZh too, so the mark of a block or of the end must follow.
        if (bytes.startsWith("BZh") && bytes.length() > 3 && start[3] >= '1' && start[3] <= '9') {
            String mark = bytes.substring(4);
            return "1AY&SY".startsWith(mark) || "\027rE8P\220".startsWith(mark) ? BZIP2 : null;
        }
        return bytes.startsWith("\3757zXZ\0") ? XZ : bytes.startsWith("\004\"M\030") ? LZ4 : null;
    }

    /**
     * The bytes of a stream, unpacked if they are packed. Packed streams that were joined are read
     * in turn; one that is cut, damaged or followed by other bytes fails. Closes {@code raw} if it
     * fails itself.
     */
    public static InputStream unpacked(InputStream raw) throws IOException {
        try {
            PushbackInputStream in = new PushbackInputStream(raw, SIGNATURE_BYTES);
            byte[] start = in.readNBytes(SIGNATURE_BYTES);
            in.unread(start);
            Compression compression = of(start);
            return compression == null ? in : compression.unpack(in);
        } catch (IOException | RuntimeException e) {
            raw.close();
            throw e;
        }
    }

    /** Refuses a small file that would keep a load busy for hours, or fill the disk. */
    public static void requirePlausible(long packed, long unpacked) throws IOException {
        if ((unpacked - FREE_BYTES) / MAX_RATIO > packed) {
            throw new IOException(
                    "it unpacks to more than the limit, which is "
                            + (FREE_BYTES >> 20)
                            + " MB plus "
                            + MAX_RATIO
                            + " times its size");
        }
    }

    private InputStream unpack(InputStream in) throws IOException {
        return switch (this) {
            case GZIP -> new GzipStream(in);
            case ZSTD -> ZstdStream.open(in);
            case BZIP2 -> {
                try {
                    yield Bzip2Stream.open(in);
                } catch (NoClassDefFoundError absent) {
                    throw new IOException(
                            "bzip2 needs the library org.apache.commons:commons-compress on the class path",
                            absent);
                }
            }
            case XZ, LZ4 ->
                    throw new IOException(
                            "it is compressed with "
                                    + name().toLowerCase(Locale.ROOT)
                                    + ", and only gzip, zstd and bzip2 are supported");
        };
    }
}
