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

    public static final int FORMAT_VERSION = 1;
    public static final int BYTES = 16;
    private static final int CHECKED_BYTES = 12;

    private final String magic;

    FileHeader(String magic) {
        this.magic = magic;
    }

    public ByteBuffer encode() {
        ByteBuffer header = ByteBuffer.allocate(BYTES).order(ByteOrder.LITTLE_ENDIAN);
        header.put(magic.getBytes(StandardCharsets.US_ASCII)).putInt(FORMAT_VERSION);
        return header.putInt(checksum(header)).flip();
    }

    /** Whether the file starts with a whole header of this kind. Refuses a newer format. */
    public boolean starts(StoreFile file) throws IOException {
        ByteBuffer header = ByteBuffer.allocate(BYTES).order(ByteOrder.LITTLE_ENDIAN);
        file.read(0, header);
        if (!header.slice(0, magic.length()).equals(encode().slice(0, magic.length()))
                || header.getInt(CHECKED_BYTES) != checksum(header)) {
            return false;
        }
        int version = header.getInt(magic.length());
        if (version > FORMAT_VERSION) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error(
                            "\""
                                    + file.location()
                                    + "\" has format version "
                                    + version
                                    + ", and this Holdfast reads up to version "
                                    + FORMAT_VERSION)
                    .withHint("Open it with a newer Holdfast.");
        }
        return true;
    }

    private static int checksum(ByteBuffer header) {
        CRC32C crc = new CRC32C();
        crc.update(header.slice(0, CHECKED_BYTES));
        return (int) crc.getValue();
    }
}
