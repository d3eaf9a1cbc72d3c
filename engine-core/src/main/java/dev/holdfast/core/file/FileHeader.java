package dev.holdfast.core.file;

import dev.holdfast.core.error.SqlState;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.zip.CRC32C;

/** The first bytes of every file: what it is, its format version, and their checksum. */
public enum FileHeader {
    DATA("HOLDFAST"),
    LOG("HOLDFLOG");

    public static final int BYTES = 16;
    public static final int NO_HEADER = -1;
    private static final int CHECKED_BYTES = 12;

    private final String magic;

    FileHeader(String magic) {
        this.magic = magic;
    }

    public ByteBuffer encode(int version) {
        ByteBuffer header = ByteBuffer.allocate(BYTES).order(ByteOrder.LITTLE_ENDIAN);
        header.put(magic.getBytes(StandardCharsets.US_ASCII)).putInt(version);
        return header.putInt(checksum(header)).flip();
    }

    /** Whether the file starts with a whole header of this kind. Refuses a newer format. */
    public boolean starts(StoreFile file) throws IOException {
        return versionOf(file) != NO_HEADER;
    }

    /** The version in the file's header, or {@link #NO_HEADER}. Refuses a newer format. */
    public int versionOf(StoreFile file) throws IOException {
        ByteBuffer header = ByteBuffer.allocate(BYTES).order(ByteOrder.LITTLE_ENDIAN);
        file.read(0, header);
        if (!header.slice(0, magic.length()).equals(StandardCharsets.US_ASCII.encode(magic))
                || header.getInt(CHECKED_BYTES) != checksum(header)) {
            return NO_HEADER;
        }
        int version = header.getInt(magic.length());
        if (version > FormatVersion.NEWEST) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error(
                            "\""
                                    + file.location()
                                    + "\" has format version "
                                    + version
                                    + ", and this Holdfast reads up to version "
                                    + FormatVersion.NEWEST)
                    .withHint("Open it with a newer Holdfast.");
        }
        return version;
    }

    private static int checksum(ByteBuffer header) {
        CRC32C crc = new CRC32C();
        crc.update(header.slice(0, CHECKED_BYTES));
        return (int) crc.getValue();
    }
}
