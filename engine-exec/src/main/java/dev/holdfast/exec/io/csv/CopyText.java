package dev.holdfast.exec.io.csv;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.OutputRows;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowFraming;
import dev.holdfast.exec.io.RowReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The form of a text or CSV file, as COPY's options give it.
 *
 * @param headerLines how many rows come before the data
 * @param matchHeader whether the header must name the columns
 * @param quoted the places of the FORCE_QUOTE columns; the next two are FORCE_NOT_NULL and
 *     FORCE_NULL
 */
public record CopyText(
        Dialect dialect,
        Charset charset,
        long headerLines,
        boolean matchHeader,
        IntPredicate quoted,
        IntPredicate neverNull,
        IntPredicate quotedNull) {
    /** Files are often taken for the text format only because of their {@code \N}. */
    public static final String LINE_END_HINT =
            "If the file has no escapes, holdfast check and load take it with --input-format csv --null '\\N', unless --strict is given.";

    public RowReader.Opener reading(ByteSource source, List<ColumnDef> columns) {
        List<String> names = columns.stream().map(ColumnDef::name).toList();
        List<FileColumn> fields = new ArrayList<>();
        for (int i = 0; i < columns.size(); i++) {
            fields.add(
                    new FileColumn(
                            i,
                            columns.get(i),
                            ValueNotation.CANONICAL,
                            neverNull.test(i),
                            quotedNull.test(i)));
        }
        RowLayout layout =
                new RowLayout(names, fields, names.isEmpty() ? 1 : 0, false, new BitSet());
        return context -> {
            InputStream in = Transcoder.toUtf8(source.open(context.arena()), charset);
            RecordReader reader = new RecordReader(in, source.name(), dialect, 1);
            reader.hintAtMixedLineEnds(LINE_END_HINT);
            Records header = new Records();
            for (long line = 0; line < headerLines && reader.read(header, 1); line++) {
                if (matchHeader) {
                    requireNames(header.texts(0), names);
                }
            }
            return new CsvRowReader(reader, dialect, layout, null, context);
        };
    }

    /** Writes a result, and returns the number of its rows. */
    public long write(OutputRows rows, OutputStream stream, ReadContext context)
            throws IOException {
        Writer out =
                new BufferedWriter(new OutputStreamWriter(stream, charset.newEncoder()), 1 << 16);
        RecordWriter writer = new RecordWriter(out, dialect);
        long count = 0;
        try {
            if (headerLines > 0) {
                writer.write(rows.names(), field -> false);
                endRow(out, stream);
            }
            List<@Nullable String> fields = new ArrayList<>();
            for (Batch batch = rows.batches().get(); batch != null; batch = rows.batches().get()) {
                context.checkInterrupts();
                for (int row = 0; row < batch.size(); row++, count++) {
                    fields.clear();
                    for (int column = 0; column < rows.types().size(); column++) {
                        Object value = batch.column(column).get(row);
                        fields.add(text(rows.types().get(column), value, context.zone()));
                    }
                    writer.write(fields, quoted);
                    endRow(out, stream);
                }
            }
            out.flush();
        } catch (CharacterCodingException e) {
            throw SqlState.UNTRANSLATABLE_CHARACTER
                    .error("a character has no equivalent in encoding \"" + charset + "\"")
                    .because(e);
        }
        return count;
    }

    private static void endRow(Writer out, OutputStream stream) throws IOException {
        if (stream instanceof RowFraming framing) {
            out.flush();
            framing.endRow();
        }
    }

    private static @Nullable String text(SqlType type, @Nullable Object value, ZoneId zone) {
        if (value instanceof Boolean truth) {
            return truth ? "t" : "f";
        }
        return value == null ? null : ValueText.format(type, value, zone);
    }

    private static void requireNames(List<String> found, List<String> expected) {
        if (found.size() != expected.size()) {
            String counts = "got " + found.size() + ", expected " + expected.size();
            throw SqlState.BAD_COPY_FILE_FORMAT.error(
                    "wrong number of fields in header line: " + counts);
        }
        for (int i = 0; i < found.size(); i++) {
            if (!found.get(i).equals(expected.get(i))) {
                String names = "got \"" + found.get(i) + "\", expected \"" + expected.get(i) + "\"";
                throw SqlState.BAD_COPY_FILE_FORMAT.error(
                        "column name mismatch in header line field " + (i + 1) + ": " + names);
            }
        }
    }
}
