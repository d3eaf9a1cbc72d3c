package dev.holdfast.cli.report;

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
import dev.holdfast.exec.load.reject.LoadCounts;
import dev.holdfast.sql.report.Finding;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.LoadSummary;
import dev.holdfast.sql.report.Notices;
import dev.holdfast.sql.report.RuleId;
import dev.holdfast.sql.report.RuleSummary;
import dev.holdfast.sql.report.ValueCounts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The violations, streamed, and then a summary of each broken rule, as one JSON object. All else
 * goes to standard error.
 */
public final class JsonReport implements LoadReport {
    private static final int LISTED_VALUES = 10;

    /** Of one rule, when only some violations are listed. */
    private static final int MOST_HELD_KNOCK_ONS = 100;

    private final Console console;
    private final JsonGenerator json;
    private final long mostListed;
    private final Map<RuleId, Long> listed = new HashMap<>();

    /** They are listed last, in the room that their rule's own faults have left. */
    private final Map<RuleId, List<Finding>> heldKnockOns = new LinkedHashMap<>();

    private boolean finished;

    private interface Output {
        void write() throws IOException;
    }

    /** {@code mostListed} is for each rule, and {@link Long#MAX_VALUE} for all. */
    public JsonReport(Console console, long mostListed) {
        this.console = console;
        this.mostListed = mostListed;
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
    public void add(Finding finding) {
        if (finding.cause() == null || mostListed == Long.MAX_VALUE) {
            list(finding);
            return;
        }
        List<Finding> held =
                heldKnockOns.computeIfAbsent(finding.rule(), rule -> new ArrayList<>());
        if (held.size() < Math.min(mostListed, MOST_HELD_KNOCK_ONS)) {
            held.add(finding);
        }
    }

    @Override
    public void finish(LoadSummary summary, Notices notices, String outcome, boolean passed) {
        for (List<Finding> held : heldKnockOns.values()) {
            held.forEach(this::list);
        }
        writing(
                () -> {
                    json.writeEndArray();
                    json.writeArrayFieldStart("notices");
                    for (Notice notice : notices.all()) {
                        writeNotice(notice, notices.fails(notice));
                    }
                    json.writeEndArray();
                    json.writeArrayFieldStart("rules");
                    if (!summary.isClean()) {
                        Map<RuleId, String> words = summary.rulesInWords();
                        for (RuleSummary rule : summary.ranked()) {
                            writeRule(rule, words.get(rule.id()));
                        }
                    }
                    json.writeEndArray();
                    json.writeBooleanField("passed", passed);
                    end();
                });
        notices.tell();
        console.tell(outcome);
    }

    @Override
    public void fail(SqlException error) {
        if (finished) {
            return;
        }
        writing(
                () -> {
                    if (json.getOutputContext().inRoot()) {
                        json.writeStartObject();
                    }
                    while (!json.getOutputContext().getParent().inRoot()) {
                        if (json.getOutputContext().inArray()) {
                            json.writeEndArray();
                        } else {
                            json.writeEndObject();
                        }
                    }
                    json.writeObjectFieldStart("error");
                    json.writeStringField("sqlstate", error.code());
                    json.writeStringField("message", error.getMessage());
                    json.writeStringField("detail", error.detail());
                    json.writeStringField("hint", error.hint());
                    json.writeEndObject();
                    json.writeBooleanField("passed", false);
                    end();
                });
    }

    private void end() throws IOException {
        finished = true;
        json.writeEndObject();
        json.writeRaw('\n');
        json.flush();
    }

    private void list(Finding finding) {
        if (mostListed != Long.MAX_VALUE
                && listed.merge(finding.rule(), 1L, Long::sum) > mostListed) {
            return;
        }
        Offence offence = finding.offence();
        writing(
                () -> {
                    json.writeStartObject();
                    json.writeStringField("table", finding.table());
                    writePlace(finding.place());
                    json.writeStringField("constraint", offence.constraint());
                    json.writeStringField("sqlstate", finding.error().code());
                    writeTexts("columns", offence.columns());
                    writeTexts("values", offence.values());
                    json.writeStringField("message", finding.message());
                    if (finding.cause() != null) {
                        writeCause(finding.cause());
                    }
                    json.writeEndObject();
                });
    }

    private void writeCause(Finding.Cause cause) throws IOException {
        json.writeObjectFieldStart("cause");
        json.writeStringField("table", cause.rootRule().table());
        writePlace(cause.root());
        json.writeStringField("rule", cause.rootRule().name());
        json.writeStringField("constraint", cause.rootRule().constraint());
        json.writeObjectFieldStart("parent");
        json.writeStringField("table", cause.parentTable());
        writePlace(cause.parent());
        json.writeEndObject();
        json.writeEndObject();
    }

    private void writePlace(TableInput.@Nullable Place place) throws IOException {
        if (place == null) {
            json.writeNullField("file");
            json.writeNullField("line");
        } else {
            writeFile(place.file().file());
            json.writeNumberField("line", place.line());
        }
    }

    private void writeRule(RuleSummary rule, @Nullable String description) throws IOException {
        json.writeStartObject();
        json.writeStringField("table", rule.id().table());
        json.writeStringField("rule", rule.id().name());
        json.writeStringField("constraint", rule.id().constraint());
        json.writeStringField("sqlstate", rule.sqlState());
        json.writeStringField("description", description);
        json.writeStringField("status", rule.status().name().toLowerCase(Locale.ROOT));
        json.writeNumberField("faults", rule.faults());
        json.writeNumberField("knock_ons", rule.knockOns());
        json.writeNumberField("rows_taken", rule.taken());
        writeTexts("remarks", rule.remarks());
        json.writeNumberField("distinct_values", rule.values().distinct());
        json.writeBooleanField("distinct_values_exact", rule.values().isComplete());
        json.writeArrayFieldStart("frequent_values");
        List<ValueCounts.Value> values = rule.values().ranked();
        for (ValueCounts.Value value : values.subList(0, Math.min(LISTED_VALUES, values.size()))) {
            json.writeStartObject();
            writeTexts("columns", value.columns());
            writeTexts("values", value.texts());
            json.writeNumberField("rows", value.rows());
            json.writeBooleanField("exact", value.isExact());
            if (value.resembles() != null) {
                writeTexts("resembles", value.resembles());
            }
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeEndObject();
    }

    private void writeTable(TableSummary table) throws IOException {
        json.writeStartObject();
        json.writeStringField("table", table.table());
        json.writeStringField("file", table.files().get(0).file().name());
        json.writeNumberField("rows", table.counts().rows());
        json.writeNumberField("accepted", table.counts().accepted());
        json.writeNumberField("rejected", table.counts().rejected());
        LoadCounts.Upserted upserted = table.counts().upserted();
        if (upserted != null) {
            json.writeNumberField("inserted", upserted.inserted());
            json.writeNumberField("updated", upserted.updated());
            json.writeNumberField("unchanged", upserted.unchanged());
        }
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
