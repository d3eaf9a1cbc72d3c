package dev.holdfast.cli.load;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.holdfast.cli.print.Console;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.load.reject.RejectedRow;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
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
    public void start(List<FileSummary> files) {
        files.forEach(file -> console.tell(file.form()));
        writing(
                () -> {
                    json.writeStartObject();
                    json.writeArrayFieldStart("tables");
                    for (FileSummary file : files) {
                        json.writeStartObject();
                        json.writeStringField("table", file.table());
                        json.writeStringField("file", file.file());
                        json.writeNumberField("rows", file.counts().rows());
                        json.writeNumberField("accepted", file.counts().accepted());
                        json.writeNumberField("rejected", file.counts().rejected());
                        json.writeEndObject();
                    }
                    json.writeEndArray();
                    json.writeArrayFieldStart("violations");
                });
    }

    @Override
    public void add(FileSummary file, long line, SqlException error) {
        Offence offence = Objects.requireNonNull(error.offence());
        writing(
                () -> {
                    json.writeStartObject();
                    json.writeStringField("table", file.table());
                    json.writeNumberField("line", line);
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
    public void finish(String outcome) {
        writing(
                () -> {
                    json.writeEndArray();
                    json.writeEndObject();
                    json.writeRaw('\n');
                    json.flush();
                });
        console.tell(outcome);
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
