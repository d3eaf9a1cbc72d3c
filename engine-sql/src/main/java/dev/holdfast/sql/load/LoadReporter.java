package dev.holdfast.sql.load;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.exec.load.files.FileSummary;
import dev.holdfast.exec.load.files.TableInput;
import dev.holdfast.exec.load.reject.BrokenRule;
import dev.holdfast.exec.load.reject.KnockOn;
import dev.holdfast.exec.load.reject.LoadCounts;
import dev.holdfast.exec.load.reject.LoadListener;
import dev.holdfast.exec.load.reject.RejectedRow;
import dev.holdfast.sql.report.Finding;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.RuleId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Turns the counts and the rejected rows of a load into findings, for a run's summary and report.
 */
public final class LoadReporter implements LoadListener {
    private final LoadRun run;
    private final @Nullable RejectsOutput rejects;
    private final Suggestions suggestions = new Suggestions();
    private final Map<Integer, TableInput> inputs = new HashMap<>();
    private final Map<Integer, LoadReport.TableSummary> summaries = new LinkedHashMap<>();

    public LoadReporter(LoadRun run, @Nullable RejectsOutput rejects) {
        this.run = run;
        this.rejects = rejects;
    }

    /** Comes for each table before its rows are {@link #counted}. */
    public void setInput(TableDef table, TableInput input) {
        inputs.put(table.oid(), input);
    }

    @Override
    public boolean wantsFields() {
        return rejects != null || run.report().wantsFields();
    }

    @Override
    public void counted(List<LoadCounts> counts) {
        for (LoadCounts tableCounts : counts) {
            TableDef table = tableCounts.table();
            List<FileSummary> files = filesOf(table);
            summaries.put(
                    table.oid(),
                    new LoadReport.TableSummary(TableNames.label(table), tableCounts, files));
            files.forEach(file -> file.notices().forEach(run.notices()::add));
            if (rejects != null) {
                rejects.start(table, files, tableCounts.upserted() != null);
            }
        }
        run.summary().setTables(List.copyOf(summaries.values()));
        run.report().start(run.summary().tables());
    }

    @Override
    public void rejected(LoadCounts tableCounts, RejectedRow row) {
        String table = Objects.requireNonNull(summaries.get(tableCounts.table().oid())).table();
        TableInput.Place place = locate(tableCounts.table(), row.line());
        List<Finding> findings = new ArrayList<>();
        for (SqlException error : row.errors()) {
            KnockOn knockOn = row.knockOns().get(error);
            findings.add(
                    new Finding(
                            RuleId.of(table, BrokenRule.of(error)),
                            table,
                            place,
                            error,
                            knockOn == null ? null : cause(knockOn)));
            if (place.file().delimited() && knockOn == null) {
                suggestions.add(table, row.line(), error);
            }
        }
        report(findings, row.fields());
        if (rejects != null) {
            rejects.add(tableCounts.table(), place, row);
        }
    }

    /** Takes what breaks an assertion. */
    public void report(Finding finding) {
        report(List.of(finding), List.of());
    }

    /** Comes after the last finding. */
    public void finish() {
        suggestions.tell(run.notices());
    }

    public TableInput.Place locate(TableDef table, long line) {
        return Objects.requireNonNull(inputs.get(table.oid())).locate(line);
    }

    List<FileSummary> filesOf(TableDef table) {
        return Objects.requireNonNull(inputs.get(table.oid())).summaries();
    }

    private void report(List<Finding> findings, List<@Nullable String> fields) {
        run.summary().add(findings, fields);
        findings.forEach(run.report()::add);
    }

    private Finding.Cause cause(KnockOn knockOn) {
        return new Finding.Cause(
                TableNames.label(knockOn.parentTable()),
                locate(knockOn.parentTable(), knockOn.parentLine()),
                RuleId.of(TableNames.label(knockOn.rootTable()), knockOn.rootRule()),
                locate(knockOn.rootTable(), knockOn.rootLine()));
    }
}
