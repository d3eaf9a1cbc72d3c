package dev.holdfast.sql.datapackage;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.csv.Transcoder;
import dev.holdfast.exec.io.format.FileFormat;
import dev.holdfast.exec.load.delivery.TableFile;
import dev.holdfast.exec.load.delivery.TemporaryStorage;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where the rows of a resource are, and the dialect in which they are written. */
final class ResourceFiles {
    /** No field has this text, so that only a column's own missing values are NULL. */
    private static final String NO_NULL_TEXT = "\0";

    private final Descriptor resource;
    private final Descriptor dialect;
    private final PackageFolder folder;

    ResourceFiles(Descriptor resource, PackageFolder folder) {
        Descriptor own = folder.object(resource, "dialect");
        // The Python library nests the properties of each format.
        Map<Object, Object> merged = new HashMap<>(own.properties());
        Stream.of("csv", "excel", "json")
                .forEach(format -> merged.putAll(own.object(format).properties()));
        this.resource = resource;
        this.dialect = new Descriptor(own.place(), merged);
        this.folder = folder;
    }

    Descriptor dialect() {
        return dialect;
    }

    /** {@code emptyIsNull} says that an empty field is missing in every column. */
    FormOptions.TextLayout layout(boolean emptyIsNull) {
        if (dialect.has("property")
                || dialect.has("table")
                || (dialect.text("itemType", "").equals("array") && !resource.has("data"))) {
            throw new Untranslatable("its dialect's property, itemType or table is not supported");
        } else if (!dialect.text("lineTerminator", "\n").matches("\r\n?|\n")
                || dialect.list("headerRows").size() > 1) {
            throw new Untranslatable("its dialect's lineTerminator or headerRows is not supported");
        }
        String encoding = resource.text("encoding", "").replaceFirst("(?i)-sig$", "");
        Charset charset = encoding.isEmpty() ? null : Transcoder.named(encoding);
        if (charset == null && !encoding.isEmpty()) {
            throw new Untranslatable("its encoding " + encoding + " is not known");
        }
        boolean header = dialect.flag("header", true);
        int headerRow =
                dialect.list("headerRows").isEmpty() || !header ? 1 : position("headerRows");
        return new FormOptions.TextLayout(
                charset,
                character("delimiter"),
                character("quoteChar"),
                character("escapeChar"),
                List.of(emptyIsNull ? "" : NO_NULL_TEXT),
                header ? null : false,
                headerRow - 1);
    }

    private @Nullable Character character(String key) {
        if (!dialect.has(key)) {
            return null;
        } else if (!dialect.text(key).matches("[\\x01-\\x7F&&[^\\r\\n]]")) {
            throw new Untranslatable("its " + key + " is not one ASCII character");
        }
        return dialect.text(key).charAt(0);
    }

    private int position(String key) {
        String text = dialect.texts(key).get(0);
        if (!text.matches("[1-9]\\d{0,8}")) {
            throw dialect.wrong(key, "a number from 1");
        }
        return Integer.parseInt(text);
    }

    /** Rows that the descriptor itself holds are copied to {@code storage}, as JSON Lines. */
    List<TableFile> files(List<String> fields, TemporaryStorage storage) throws IOException {
        if (resource.has("data")) {
            Path copy = storage.newFile();
            Files.writeString(
                    copy, resource.get("data") instanceof String text ? text : jsonLines(fields));
            return List.of(
                    new TableFile(
                            folder.descriptor() + "#" + resource.text("name"),
                            null,
                            copy,
                            Files.size(copy),
                            List.of()));
        }
        List<TableFile> files = new ArrayList<>();
        for (String path : resource.texts(resource.has("path") ? "path" : "url")) {
            Path file = folder.resolve(path);
            files.add(
                    new TableFile(file.toString(), sheet(file), file, Files.size(file), List.of()));
        }
        if (files.isEmpty()) {
            throw new Untranslatable("it has no path and no data");
        }
        return files;
    }

    private @Nullable String sheet(Path file) {
        if (!file.toString().matches("(?is).*\\.xls[xm]")) {
            return null;
        }
        List<String> sheets = FileFormat.sheets(ByteSource.file(file, file.toString()));
        String name = dialect.text("sheetName", dialect.text("sheet", ""));
        int place =
                !name.isEmpty()
                        ? sheets.indexOf(name)
                        : dialect.list("sheetNumber").isEmpty() ? 0 : position("sheetNumber") - 1;
        if (place < 0 || place >= sheets.size()) {
            throw SqlState.UNDEFINED_TABLE.error(
                    "\"" + file + "\" lacks the sheet that its dialect names");
        }
        return sheets.get(place);
    }

    private String jsonLines(List<String> fields) {
        List<?> rows = resource.list("data");
        List<?> keys = fields;
        if (!rows.isEmpty()
                && rows.get(0) instanceof List<?> header
                && dialect.flag("header", true)) {
            keys = header;
            rows = rows.subList(1, rows.size());
        }
        StringBuilder lines = new StringBuilder();
        for (Object row : rows) {
            Object object = row;
            if (row instanceof List<?> cells && cells.size() == keys.size()) {
                Map<Object, Object> members = new LinkedHashMap<>();
                for (int i = 0; i < cells.size(); i++) {
                    members.put(keys.get(i), cells.get(i));
                }
                object = members;
            }
            lines.append(Descriptor.json(object)).append('\n');
        }
        return lines.toString();
    }
}
