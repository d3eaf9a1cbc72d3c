package dev.holdfast.core.page;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;

/** The place of one version of a page in the data file. */
public final class Extent {
    final long offset;
    final int length;
    int checksum;

    /** Whether the bytes are in the file. A checkpoint names an extent before they are. */
    volatile boolean written;

    /**
     * Where a frozen page's bytes are until they are written or given up, else 0. Guarded by this.
     */
    long source;

    /**
     * The serial of the last checkpoint that names it, or 0. Its space outlasts that checkpoint.
     */
    volatile long namedBy;

    Extent(long offset, int length) {
        this.offset = offset;
        this.length = length;
    }

    /** Lets a frozen page change although it could not be written. */
    synchronized void abandonWrite() {
        source = 0;
    }

    void writeTo(ByteWriter out) {
        out.writeLong(offset);
        out.writeInt(length);
        out.writeInt(checksum);
    }

    static Extent readFrom(ByteReader in) {
        Extent extent = new Extent(in.readLong(), in.readInt());
        extent.checksum = in.readInt();
        extent.written = true;
        extent.namedBy = DataFile.SERIAL_AT_OPEN;
        return extent;
    }
}
