package dev.holdfast.exec.io.xlsx;

import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.FileSource;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** The ZIP archive that holds the parts of a workbook. */
final class Parts implements Closeable {
    private static final long FREE_BYTES = 16 << 20;
    private static final int MAX_RATIO = 200;

    private final ZipFile zip;
    private final long size;

    private Parts(Path path, int mode) throws IOException {
        this.size = Files.size(path);
        try {
            this.zip = new ZipFile(path.toFile(), mode, StandardCharsets.ISO_8859_1);
        } catch (IOException | IllegalArgumentException e) {
            throw new IOException(
                    String.valueOf(e.getMessage()).contains("encrypted")
                            ? "it is encrypted"
                            : "its archive is cut short or damaged",
                    e);
        }
    }

    static Parts open(ByteSource source) throws IOException {
        if (source instanceof FileSource file && Files.isRegularFile(file.path())) {
            try (InputStream raw = Files.newInputStream(file.path())) {
                if (Arrays.equals(
                        raw.readNBytes(XlsxFormat.ZIP_MAGIC.length), XlsxFormat.ZIP_MAGIC)) {
                    return new Parts(file.path(), ZipFile.OPEN_READ);
                }
            }
        }
        try (InputStream in = source.open()) {
            byte[] magic = in.readNBytes(XlsxFormat.ZIP_MAGIC.length);
            if (!Arrays.equals(magic, XlsxFormat.ZIP_MAGIC)) {
                throw new IOException(
                        Arrays.equals(magic, XlsxFormat.COMPOUND_MAGIC)
                                ? "it is encrypted, or in the old xls format; save it as xlsx without a password"
                                : "it is no xlsx file");
            }
            Path copy = Files.createTempFile("holdfast", null);
            try {
                try (OutputStream out = Files.newOutputStream(copy)) {
                    out.write(magic);
                    in.transferTo(out);
                }
                return new Parts(copy, ZipFile.OPEN_READ | ZipFile.OPEN_DELETE);
            } catch (IOException | RuntimeException e) {
                Files.deleteIfExists(copy);
                throw e;
            }
        }
    }

    boolean has(String name) throws IOException {
        return find(name) != null;
    }

    /** Opens a part. Its checksum is verified when it has been read to its end. */
    XmlPart read(String name) throws IOException {
        ZipEntry entry = find(name);
        if (entry == null) {
            throw new IOException("its part " + OffendingRow.shorten(name) + " is missing");
        }
        if ((entry.getSize() - FREE_BYTES) / MAX_RATIO
                > Math.min(size, entry.getCompressedSize())) {
            throw new IOException(
                    name
                            + " unpacks to more than the limit, which is "
                            + (FREE_BYTES >> 20)
                            + " MB plus "
                            + MAX_RATIO
                            + " times its size");
        }
        return new XmlPart(name, new Verified(zip.getInputStream(entry), entry));
    }

    /** The names of parts ignore case, and some writers put backslashes in them. */
    private @Nullable ZipEntry find(String name) throws IOException {
        try {
            ZipEntry exact = zip.getEntry(name);
            return exact != null
                    ? exact
                    : zip.stream()
                            .filter(
                                    entry ->
                                            entry.getName()
                                                    .replace('\\', '/')
                                                    .equalsIgnoreCase(name))
                            .findFirst()
                            .orElse(null);
        } catch (IllegalArgumentException e) {
            throw new IOException("its archive is damaged", e);
        }
    }

    @Override
    public void close() throws IOException {
        zip.close();
    }

    /** The JDK checks neither the size nor the checksum that the directory states. */
    private static final class Verified extends CheckedInputStream {
        private final ZipEntry entry;
        private long total;

        Verified(InputStream in, ZipEntry entry) {
            super(in, new CRC32());
            this.entry = entry;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            int count = super.read(into, offset, length);
            total += Math.max(0, count);
            if (total > entry.getSize()
                    || (count < 0 && getChecksum().getValue() != entry.getCrc())) {
                throw new ZipException("it fails its checksum");
            }
            return count;
        }
    }
}
