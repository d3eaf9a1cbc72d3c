package dev.holdfast.exec.load.delivery;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * A ZIP archive, seen as a folder. A file that a table wants is unpacked to a temporary file with a
 * name of our own, so no path in the archive is ever written to.
 */
final class ZipFolder implements AutoCloseable {
    /** Any archive may unpack to this much. */
    private static final long FREE_BYTES = 64 << 20;

    /** Beyond that, to this many times its size. Real tables seldom shrink to a fiftieth. */
    private static final int MAX_RATIO = 200;

    private static final int MAX_DEPTH = 64;

    /** Files and folders, those that paths only imply included. */
    private static final int MAX_ENTRIES = 200_000;

    private final Entry archive;
    private final TemporaryStorage storage;
    private final ZipFile zip;
    private final byte[] buffer = new byte[1 << 16];
    private final long limit;
    private long unpacked;
    private int entries;

    ZipFolder(Entry archive, TemporaryStorage storage) {
        this.archive = archive;
        this.storage = storage;
        this.limit = Math.max(FREE_BYTES, MAX_RATIO * archive.size());
        try {
            this.zip = open(archive.localPath());
        } catch (IOException e) {
            throw FileErrors.failed("read the ZIP archive", archive.name(), e);
        }
    }

    /** Whether a file starts as an archive does, with files or without. */
    static boolean recognizes(Entry file) {
        try (InputStream in = file.open()) {
            String start = new String(in.readNBytes(4), StandardCharsets.ISO_8859_1);
            return start.equals("PK\3\4") || start.equals("PK\5\6");
        } catch (IOException e) {
            throw FileErrors.failed("read", file.name(), e);
        }
    }

    Entry root() {
        Member root = new Member(null, archive.fileName());
        try {
            zip.stream().forEach(entry -> add(root, entry));
        } catch (IllegalArgumentException malformedName) {
            throw FileErrors.failed("read the ZIP archive", archive.name(), malformedName);
        }
        return root;
    }

    @Override
    public void close() throws IOException {
        zip.close();
    }

    private static ZipFile open(Path path) throws IOException {
        try {
            return new ZipFile(path.toFile());
        } catch (ZipException perhapsNotUtf8) {
            // The format's own encoding of names, which Windows still writes.
            return new ZipFile(path.toFile(), Charset.forName("IBM437"));
        }
    }

    private void add(Member root, ZipEntry entry) {
        String[] parts = entry.getName().split("[/\\\\]", -1);
        if (parts.length > MAX_DEPTH) {
            throw beyondLimit("has folders more than " + MAX_DEPTH + " deep");
        }
        Member at = root;
        for (String part : parts) {
            if (!part.isEmpty() && !part.equals(".") && !part.equals("..")) {
                at = at.child(part);
            }
        }
        if (!parts[parts.length - 1].isEmpty()) {
            if (at.content != null || at == root || !at.members.isEmpty()) {
                throw at.repeated();
            }
            at.content = entry;
        }
    }

    private Path unpack(ZipEntry entry, String name) {
        long stated = entry.getSize();
        if (stated < 0 || stated > limit - unpacked) {
            throw beyondLimit("would unpack to more than " + (limit >> 20) + " MB");
        }
        unpacked += stated;
        try (InputStream in = zip.getInputStream(entry)) {
            Path copy = storage.newFile();
            CRC32 checksum = new CRC32();
            long length = 0;
            try (OutputStream out = Files.newOutputStream(copy)) {
                for (int count; length <= stated && (count = in.read(buffer)) >= 0; ) {
                    length += count;
                    checksum.update(buffer, 0, count);
                    out.write(buffer, 0, count);
                }
            }
            if (length != stated || checksum.getValue() != entry.getCrc()) {
                throw new ZipException(
                        "it is damaged: its length or checksum is not as the archive states");
            }
            return copy;
        } catch (IOException e) {
            throw FileErrors.failed("unpack", name, e);
        }
    }

    private SqlException beyondLimit(String what) {
        return SqlState.PROGRAM_LIMIT_EXCEEDED
                .error("the archive \"" + archive.name() + "\" " + what)
                .withHint("If you trust it, unpack it and give the folder.");
    }

    private final class Member implements Entry {
        private final @Nullable Member parent;
        private final String fileName;
        private final Map<String, Member> members = new TreeMap<>();
        private @Nullable ZipEntry content;
        private @Nullable Path copy;

        Member(@Nullable Member parent, String fileName) {
            this.parent = parent;
            this.fileName = fileName;
        }

        Member child(String part) {
            if (content != null) {
                throw repeated();
            }
            if (!members.containsKey(part) && ++entries > MAX_ENTRIES) {
                throw beyondLimit("has more than " + MAX_ENTRIES + " files and folders");
            }
            return members.computeIfAbsent(part, absent -> new Member(this, part));
        }

        SqlException repeated() {
            return SqlState.DUPLICATE_FILE.error("the archive holds \"" + name() + "\" twice");
        }

        @Override
        public String name() {
            return parent == null ? archive.name() : parent.name() + "/" + fileName;
        }

        @Override
        public String fileName() {
            return fileName;
        }

        @Override
        public boolean isFolder() {
            return content == null;
        }

        @Override
        public List<Entry> children() {
            return List.copyOf(members.values());
        }

        @Override
        public long size() {
            return content == null ? 0 : Math.max(0, Math.min(limit, content.getSize()));
        }

        @Override
        public Path path() {
            if (copy == null) {
                copy = unpack(Objects.requireNonNull(content), name());
            }
            return copy;
        }

        @Override
        public Object identity() {
            return List.of(archive.identity(), name().substring(archive.name().length()));
        }
    }
}
