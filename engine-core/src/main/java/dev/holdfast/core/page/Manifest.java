package dev.holdfast.core.page;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * The one extent that a root names: where a checkpoint's pages are, and the structures' description
 * of themselves.
 */
final class Manifest {
    final List<Extent> pages;
    final byte[] description;

    Manifest(List<Extent> pages, byte[] description) {
        this.pages = pages;
        this.description = description;
    }

    static Manifest read(DataFile file, Extent location) {
        ByteReader in = new ByteReader(file.read(location));
        List<Extent> pages = new ArrayList<>();
        for (int count = in.readInt(); count > 0; count--) {
            pages.add(Extent.readFrom(in));
        }
        return new Manifest(pages, in.readBytes());
    }

    byte[] encode() {
        ByteWriter out = new ByteWriter();
        out.writeInt(pages.size());
        pages.forEach(page -> page.writeTo(out));
        out.writeBytes(description);
        return out.toBytes();
    }
}
