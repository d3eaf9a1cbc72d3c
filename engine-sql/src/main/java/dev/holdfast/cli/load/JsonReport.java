package dev.holdfast.cli.load;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.holdfast.cli.print.Console;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.exec.load.delivery.TableFile;
import dev.holdfast.exec.load.files.FileSummary;
import dev.holdfast.exec.load.files.TableInput;
import dev.holdfast.exec.load.reject.RejectedRow;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.Notices;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Every violation, streamed as one JSON object. All else goes to standard error. */
final class JsonReport implements LoadReport {
    private final Console console;
    private final JsonGenerator json;

    private interface Output {
        void write() throws IOException;
    }

    JsonReport(Console console) {
        this.console = console;
        try {
            // Escaping all but ASCII keeps a file's control characters from a terminal.
            this.json =
                    new JsonFactory()
                            .createGenerator(console.stdout())
                            .setHighestNonEscapedChar('~' + 1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void start(List<TableSummary> tables) {
        tables.forEach(table -> table.forms().forEach(console::tell));
        writing(
                () -> {
                    json.writeStartObject();
                    json.writeArrayFieldStart("tables");
                    for (TableSummary table : tables) {
                        writeTable(table);
                    }
                    json.writeEndArray();
                    json.writeArrayFieldStart("violations");
                });
    }

    @Override
    public void add(TableSummary table, TableInput.Place place, SqlException error) {
        Offence offence = Objects.requireNonNull(error.offence());
        writing(
                () -> {
                    json.writeStartObject();
                    json.writeStringField("table", table.table());
                    writeFile(place.file().file());
                    json.writeNumberField("line", place.line());
                    json.writeStringField("constraint", offence.constraint());
                    json.writeStringField("sqlstate", error.state().code());
                    writeTexts("columns", offence.columns());
                    writeTexts("values", offence.values());
                    json.writeStringField(
                            "message",
                            RejectedRow.message(error)
                                    + (error.hint() == null ? "" : " (" + error.hint() + ")"));
                    json.writeEndObject();
                });
    }

    @Override
    public void finish(Notices notices, String outcome) {
        writing(
                () -> {
                    json.writeEndArray();
                    json.writeArrayFieldStart("notices");
                    for (Notice notice : notices.all()) {
                        writeNotice(notice, notices.fails(notice));
                    }
                    json.writeEndArray();
                    json.writeEndObject();
                    json.writeRaw('\n');
                    json.flush();
                });
        notices.tell();
        console.tell(outcome);
    }

    private void writeTable(TableSummary table) throws IOException {
        json.writeStartObject();
        json.writeStringField("table", table.table());
        json.writeStringField("file", table.files().get(0).file().name());
        json.writeNumberField("rows", table.counts().rows());
        json.writeNumberField("accepted", table.counts().accepted());
        json.writeNumberField("rejected", table.counts().rejected());
        json.writeArrayFieldStart("files");
        for (FileSummary file : table.files()) {
            json.writeStartObject();
            writeFile(file.file());
            json.writeNumberField("rows", file.rows());
            writeTexts("form", file.findings());
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeEndObject();
    }

    private void writeFile(TableFile file) throws IOException {
        json.writeStringField("file", file.name());
        if (file.sheet() != null) {
            json.writeStringField("sheet", file.sheet());
        }
    }

    private void writeNotice(Notice notice, boolean fails) throws IOException {
        json.writeStartObject();
        json.writeStringField("kind", notice.kind().name().toLowerCase(Locale.ROOT));
        json.writeStringField("table", notice.table());
        json.writeStringField("file", notice.file());
        writeTexts("columns", notice.columns());
        json.writeStringField("message", notice.message());
        json.writeBooleanField("fails", fails);
        json.writeEndObject();
    }

    private void writeTexts(String name, List<? extends @Nullable String> texts)
            throws IOException {
        json.writeArrayFieldStart(name);
        for (String text : texts) {
            json.writeString(text);
        }
        json.writeEndArray();
    }

    private static void writing(Output output) {
        try {
            output.write();
        } catch (IOException e) {
            throw FileErrors.failed("write to", "standard output", e);
        }
    }
}
