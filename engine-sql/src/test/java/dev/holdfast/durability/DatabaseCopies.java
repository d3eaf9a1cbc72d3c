package dev.holdfast.durability;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Looks at and tampers with the files of databases. */
final class DatabaseCopies {
    private DatabaseCopies() {}

    /** The files in a directory, by name. Those of an open database are what a kill would leave. */
    static Map<String, ByteBuffer> read(Path directory) {
        Map<String, ByteBuffer> files = new TreeMap<>();
        try (Stream<Path> entries = Files.list(directory)) {
            for (Path file : entries.toList()) {
                files.put(file.getFileName().toString(), ByteBuffer.wrap(Files.readAllBytes(file)));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return files;
    }

    static Path copy(Path from, Path to) throws IOException {
        Files.createDirectories(to);
        for (String name : read(from).keySet()) {
            Files.copy(from.resolve(name), to.resolve(name));
        }
        return to;
    }

    static void flipBit(Path file, int offset) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        bytes[offset] ^= 0x10;
        Files.write(file, bytes);
    }

    static int offsetOf(String text, Path file) throws IOException {
        int offset = Files.readString(file, StandardCharsets.ISO_8859_1).indexOf(text);
        if (offset < 0) {
            throw new AssertionError(file + " does not hold " + text);
        }
        return offset;
    }
}
