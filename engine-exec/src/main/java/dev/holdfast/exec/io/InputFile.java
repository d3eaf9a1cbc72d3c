package dev.holdfast.exec.io;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.file.FileErrors;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * A file on its way to a table, as an {@link InputFormat} gets it. It serves one reading.
 *
 * @param form takes what is found out about the whole file, in the order in which it is told
 * @param notes takes what is found out about its values, from any thread
 */
public record InputFile(
        ByteSource source,
        TableDef table,
        FormOptions options,
        List<String> form,
        Set<String> notes) {
    public static final int SAMPLE_BYTES = 256 << 10;

    public InputFile(ByteSource source, TableDef table, FormOptions options) {
        this(source, table, options, new ArrayList<>(), ConcurrentHashMap.newKeySet());
    }

    /** The first {@link #SAMPLE_BYTES} bytes. The source must be one that can be opened again. */
    public byte[] start() {
        try (InputStream in = source.open()) {
            return in.readNBytes(SAMPLE_BYTES);
        } catch (IOException e) {
            throw FileErrors.failed("read", source.name(), e);
        }
    }

    /** All that has been found out, in phrases for the report. */
    public List<String> findings() {
        return Stream.concat(form.stream(), notes.stream().sorted()).toList();
    }
}
