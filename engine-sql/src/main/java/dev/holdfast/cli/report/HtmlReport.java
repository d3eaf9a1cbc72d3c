package dev.holdfast.cli.report;

import dev.holdfast.cli.print.Console;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.report.Finding;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.LoadSummary;
import dev.holdfast.sql.report.Notices;
import dev.holdfast.sql.report.ReplacingFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Writes a page to a file, beside another report. */
public final class HtmlReport implements LoadReport, AutoCloseable {
    private final LoadReport other;
    private final Console console;
    private final boolean commits;
    private final ReplacingFile file;
    private boolean written;

    /**
     * Fails at once if the file cannot be written.
     *
     * @param commits whether a run that passes has stored rows
     */
    public HtmlReport(Path target, LoadReport other, Console console, boolean commits) {
        // The option is easily put before the name of a data file, which must not be lost.
        if (Files.isRegularFile(target) && !target.toString().matches("(?is).*\\.html?")) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "--report would replace \"" + target + "\", which is no .html file");
        }
        this.other = other;
        this.console = console;
        this.commits = commits;
        this.file = new ReplacingFile(target);
    }

    @Override
    public boolean wantsFields() {
        return true;
    }

    @Override
    public void start(List<TableSummary> tables) {
        other.start(tables);
    }

    @Override
    public void add(Finding finding) {
        other.add(finding);
    }

    @Override
    public void finish(LoadSummary summary, Notices notices, String outcome, boolean passed) {
        try {
            write(HtmlPage.of(summary, notices, outcome, passed));
        } catch (SqlException e) {
            // The exit code must still say that the rows are stored.
            if (!commits || !passed) {
                throw e;
            }
            console.error(e);
        }
        other.finish(summary, notices, outcome, passed);
    }

    /** The page of an earlier run must not pass for this one's. */
    @Override
    public void fail(SqlException error) {
        other.fail(error);
        if (!written) {
            write(HtmlPage.of(error));
        }
    }

    @Override
    public void close() throws IOException {
        file.close();
    }

    private void write(String page) {
        written = true;
        try {
            file.writer().write(page);
        } catch (IOException e) {
            throw file.failed(e);
        }
        file.publish();
    }
}
