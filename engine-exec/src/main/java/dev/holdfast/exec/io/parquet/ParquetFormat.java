package dev.holdfast.exec.io.parquet;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.io.FileFields;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.InputFormat;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.arrow.NearestTypes;
import dev.holdfast.exec.io.parquet.page.MalformedParquet;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;

/** Parquet files. Each top-level field goes to the column of its name. */
public final class ParquetFormat implements InputFormat {
    /** The letters at both ends of a file. */
    public static final String MAGIC = "PAR1";

    /** The same, if the footer is encrypted. */
    static final String ENCRYPTED_MAGIC = "PARE";

    private static final int INSPECTED_BYTES = 16;

    /**
     * Text may start with the same letters, as PARENT does, but no control character follows there.
     */
    @Override
    public boolean recognizes(byte[] start) {
        String letters =
                new String(
                        start,
                        0,
                        Math.min(start.length, INSPECTED_BYTES),
                        StandardCharsets.ISO_8859_1);
        return (letters.startsWith(MAGIC) || letters.startsWith(ENCRYPTED_MAGIC))
                && letters.chars().anyMatch(letter -> letter < ' ' && "\t\r\n".indexOf(letter) < 0);
    }

    @Override
    public RowReader open(InputFile file, ReadContext context) {
        file.form().add("Parquet");
        return ParquetRowReader.open(file, context);
    }

    @Override
    public FileFields fields(InputFile file, ReadContext context) {
        try (FileChannel channel = file.source().openSeekable()) {
            return new FileFields(
                    Footer.read(channel).fields().stream()
                            .map(field -> new FileFields.Field(field.name(), typeOf(field)))
                            .toList(),
                    true);
        } catch (IOException e) {
            throw FileErrors.failed("read", file.source().name(), e);
        } catch (MalformedParquet e) {
            throw SqlState.BAD_COPY_FILE_FORMAT
                    .error("the Parquet data is damaged: " + e.getMessage())
                    .because(e);
        }
    }

    private static SqlType typeOf(SchemaNode field) {
        if (field.kind() == SchemaNode.Kind.LIST) {
            return NearestTypes.listOf(typeOf(field.children().get(0)));
        }
        if (field.kind() != SchemaNode.Kind.VALUE || LeafType.isJson(field.element())) {
            return SqlType.JSONB;
        }
        return NearestTypes.of(
                LeafType.of(
                                field.element(),
                                LeafType.isUuid(field.element()) ? SqlType.UUID : SqlType.BYTEA)
                        .arrow());
    }
}
