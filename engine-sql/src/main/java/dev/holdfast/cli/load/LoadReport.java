package dev.holdfast.cli.load;

import dev.holdfast.cli.print.Console;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.load.reject.LoadCounts;
import java.util.List;
import java.util.Locale;

/** Prints what a load found. */
interface LoadReport {
    /** The formats of {@code --format}. */
    enum Format {
        TABLE,
        JSON;

        LoadReport report(Console console) {
            return this == JSON ? new JsonReport(console) : new ReadableReport(console);
        }
    }

    /** One file's counts, and what was found out about its form. */
    record FileSummary(String table, String file, LoadCounts counts, List<String> findings) {
        String form() {
            return file + ": " + String.join(", ", findings);
        }
    }

    void start(List<FileSummary> files);

    void add(FileSummary file, long line, SqlException error);

    /** {@code outcome} is a sentence on what became of the rows. */
    void finish(String outcome);

    static String rows(long count) {
        return number(count) + (count == 1 ? " row" : " rows");
    }

    static String number(long count) {
        return String.format(Locale.ROOT, "%,d", count);
    }
}
