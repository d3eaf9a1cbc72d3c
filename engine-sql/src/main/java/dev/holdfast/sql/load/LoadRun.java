package dev.holdfast.sql.load;

import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.format.FileFormat;
import dev.holdfast.exec.load.delivery.Delivery;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.LoadSummary;
import dev.holdfast.sql.report.Notices;
import java.io.PrintStream;
import org.jspecify.annotations.Nullable;

/**
 * What one run of {@code check} or {@code load} works with.
 *
 * @param format null if each file's format is to be worked out
 * @param terminal where progress is shown, if anywhere
 */
public record LoadRun(
        FormOptions form,
        @Nullable FileFormat format,
        LoadReport report,
        LoadSummary summary,
        Notices notices,
        TemporaryFiles temporary,
        Delivery delivery,
        Cancellation interrupts,
        @Nullable PrintStream terminal) {
    /** Ends the report, and returns {@code passed}. */
    public boolean finish(String outcome, boolean passed) {
        report.finish(summary, notices, outcome, passed);
        return passed;
    }
}
