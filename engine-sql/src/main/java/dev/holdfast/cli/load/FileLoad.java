package dev.holdfast.cli.load;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.cli.load.LoadReport.FileSummary;
import dev.holdfast.cli.load.TableFiles.TableFile;
import dev.holdfast.cli.print.Console;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.FileSource;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.load.reject.LoadCounts;
import dev.holdfast.exec.load.reject.LoadListener;
import dev.holdfast.exec.load.reject.RejectedRow;
import dev.holdfast.exec.load.reject.RejectingLoad;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlSession;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Loads files in a transaction that it leaves open, and hands what it finds to a report. */
final class FileLoad implements LoadListener {
    private final List<TableFile> files;
    private final LoadReport report;
    private final @Nullable RejectsOutput rejects;
    private final InterruptHandler interrupts;
    private final ProgressBar progress;
    private final Map<Integer, InputFile> opened = new HashMap<>();
    private final Map<Integer, FileSummary> summaries = new LinkedHashMap<>();
    private @Nullable String reading;

    FileLoad(
            List<TableFile> files,
            LoadReport report,
            @Nullable RejectsOutput rejects,
            Console console,
            InterruptHandler interrupts) {
        this.files = files;
        this.report = report;
        this.rejects = rejects;
        this.interrupts = interrupts;
        this.progress =
                new ProgressBar(
                        console.isTerminal() ? console.stderr() : null,
                        files.stream().mapToLong(TableFile::size).sum(),
                        System::nanoTime);
    }

    static void execute(SqlSession session, Statement statement) {
        session.execute(Prepared.of(statement), List.of());
    }

    void run(SqlSession session, FormFlags flags) {
        execute(session, new TransactionSyntax.Begin(List.of()));
        try (progress) {
            session.execute(binding -> bind(binding.catalog(), flags));
        } catch (SqlException e) {
            if (reading == null || reading.equals(e.name()) || interrupts.isInterrupted()) {
                throw e;
            }
            throw e.state()
                    .error(reading + ": " + e.getMessage())
                    .withDetail(e.detail())
                    .withHint(e.hint());
        }
    }

    long accepted() {
        return summaries.values().stream().mapToLong(file -> file.counts().accepted()).sum();
    }

    long rejected() {
        return summaries.values().stream().mapToLong(file -> file.counts().rejected()).sum();
    }

    @Override
    public boolean wantsFields() {
        return rejects != null;
    }

    @Override
    public void advanced(int rows) {
        interrupts.check();
        progress.addRows(rows);
    }

    @Override
    public void counted(List<LoadCounts> counts) {
        reading = null;
        progress.close();
        for (LoadCounts tableCounts : counts) {
            TableDef table = tableCounts.table();
            InputFile file = Objects.requireNonNull(opened.get(table.oid()));
            summaries.put(
                    table.oid(),
                    new FileSummary(
                            TableFiles.label(table),
                            file.source().name(),
                            tableCounts,
                            file.findings()));
        }
        report.start(List.copyOf(summaries.values()));
        if (rejects != null) {
            rejects.start(counts.get(0).fieldNames());
        }
    }

    @Override
    public void rejected(LoadCounts tableCounts, RejectedRow row) {
        FileSummary file = Objects.requireNonNull(summaries.get(tableCounts.table().oid()));
        row.errors().forEach(error -> report.add(file, row.line(), error));
        if (rejects != null) {
            rejects.add(row);
        }
    }

    private RejectingLoad bind(Catalog catalog, FormFlags flags) {
        IntConsumer check = count -> interrupts.check();
        List<RejectingLoad.Source> sources = new ArrayList<>();
        for (TableFile file : files) {
            TableDef table = catalog.table(file.table().oid());
            ByteSource bytes = new FileSource(file.path(), file.name(), check, progress::addBytes);
            RowReader.Opener rows =
                    context -> {
                        InputFile input = new InputFile(bytes, table, flags.options());
                        opened.put(table.oid(), input);
                        reading = file.name();
                        return flags.open(input, context);
                    };
            sources.add(new RejectingLoad.Source(table, rows));
        }
        return new RejectingLoad(sources, Long.MAX_VALUE, this);
    }
}
