package dev.holdfast.exec.io.xlsx;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.FileFields;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.InputFormat;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.detect.LooseNames;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** Excel workbooks. Each sheet is a table. */
public final class XlsxFormat implements InputFormat {
    static final byte[] ZIP_MAGIC = {'P', 'K', 3, 4};

    /** That of Office's older container, which also wraps an encrypted workbook. */
    static final byte[] COMPOUND_MAGIC = {(byte) 0xD0, (byte) 0xCF, 0x11, (byte) 0xE0};

    @Override
    public boolean recognizes(byte[] start) {
        byte[] magic = Arrays.copyOf(start, ZIP_MAGIC.length);
        return Arrays.equals(magic, ZIP_MAGIC) || Arrays.equals(magic, COMPOUND_MAGIC);
    }

    /** Empty sheets, which spreadsheets add unasked, are left out unless all are empty. */
    @Override
    public List<String> sheets(ByteSource source) {
        Parts parts;
        try {
            parts = Parts.open(source);
        } catch (IOException noArchive) {
            // Whoever takes it for a plain archive says what is wrong with it.
            return List.of();
        }
        try (parts) {
            Workbook book = Workbook.read(parts);
            return book == null ? List.of() : book.sheetsInUse();
        } catch (IOException e) {
            throw damaged(source.name(), e);
        }
    }

    @Override
    public RowReader open(InputFile file, ReadContext context) {
        try {
            Workbook book = openBook(file, context);
            String sheet = sheetFor(file, book);
            file.form().add("Excel, sheet \"" + sheet + "\"");
            return SheetRows.open(file, book, sheet, context);
        } catch (IOException e) {
            throw damaged(file.source().name(), e);
        }
    }

    @Override
    public FileFields fields(InputFile file, ReadContext context) {
        try {
            Workbook book = openBook(file, context);
            return SheetRows.fields(file, book, sheetFor(file, book), context);
        } catch (IOException e) {
            throw damaged(file.source().name(), e);
        }
    }

    private static Workbook openBook(InputFile file, ReadContext context) throws IOException {
        String name = file.source().name();
        Parts parts = Parts.open(file.source());
        ByteSource.closeWith(context.arena(), parts);
        Workbook book = Workbook.read(parts);
        if (book == null) {
            throw SqlState.BAD_COPY_FILE_FORMAT
                    .error("\"" + name + "\" is a ZIP archive, and no xlsx workbook")
                    .withName(name);
        }
        return book;
    }

    private static String sheetFor(InputFile file, Workbook book) throws IOException {
        if (file.sheet() != null) {
            return file.sheet();
        }
        String table = file.table().name();
        List<String> named = LooseNames.index(book.sheetNames(), Function.identity()).apply(table);
        List<String> candidates = named.isEmpty() ? book.sheetsInUse() : named;
        if (candidates.size() != 1) {
            throw SqlState.UNDEFINED_TABLE
                    .error(
                            "no one sheet of \""
                                    + file.source().name()
                                    + "\" is named like table \""
                                    + table
                                    + "\"")
                    .withDetail("Its sheets are " + String.join(", ", book.sheetNames()) + ".")
                    .withName(file.source().name());
        }
        return candidates.get(0);
    }

    static SqlException damaged(String name, IOException cause) {
        return SqlState.BAD_COPY_FILE_FORMAT
                .error("the workbook \"" + name + "\" cannot be read: " + cause.getMessage())
                .withName(name)
                .because(cause);
    }
}
