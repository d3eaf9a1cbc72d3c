package dev.holdfast.sql.load;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.load.check.Check;
import dev.holdfast.exec.load.delivery.TableFile;
import dev.holdfast.exec.load.delivery.TableFiles;
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.exec.load.files.FileSummary;
import dev.holdfast.exec.load.files.ReadOptions;
import dev.holdfast.exec.load.files.TableInput;
import dev.holdfast.exec.load.reject.LoadCounts;
import dev.holdfast.exec.load.reject.LoadListener;
import dev.holdfast.exec.load.reject.RejectedRow;
import dev.holdfast.exec.load.reject.RejectingLoad;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlSession;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Loads files in a transaction that it leaves open, and hands what it finds to a report. */
public final class FileLoad implements LoadListener {
    private final List<TableFiles> tables;
    private final LoadRun run;
    private final @Nullable RejectsOutput rejects;
    private final ProgressBar progress;
    private final Suggestions suggestions = new Suggestions();
    private final Map<Integer, TableInput> inputs = new HashMap<>();
    private final Map<Integer, LoadReport.TableSummary> summaries = new LinkedHashMap<>();

    public FileLoad(List<TableFiles> tables, LoadRun run, @Nullable RejectsOutput rejects) {
        this.tables = tables;
        this.run = run;
        this.rejects = rejects;
        this.progress =
                new ProgressBar(
                        run.terminal(),
                        tables.stream()
                                .flatMap(table -> table.files().stream())
                                .mapToLong(TableFile::size)
                                .sum(),
                        System::nanoTime);
    }

    public static void execute(SqlSession session, Statement statement) {
        session.execute(Prepared.of(statement), List.of());
    }

    /** {@code stores} says whether the caller means to commit. */
    public void run(SqlSession session, boolean stores) {
        run.notices().tell();
        ReadOptions options =
                new ReadOptions(
                        run.form(),
                        run.format(),
                        stores,
                        wantsFields(),
                        count -> run.interrupts().check(),
                        progress::addBytes);
        execute(session, new TransactionSyntax.Begin(List.of()));
        try (progress) {
            session.execute(binding -> bind(binding.catalog(), options));
        }
        suggestions.tell(run.notices());
    }

    public long accepted() {
        return summaries.values().stream().mapToLong(table -> table.counts().accepted()).sum();
    }

    public long rejected() {
        return summaries.values().stream().mapToLong(table -> table.counts().rejected()).sum();
    }

    @Override
    public boolean wantsFields() {
        return rejects != null;
    }

    @Override
    public void advanced(int rows) {
        run.interrupts().check();
        progress.addRows(rows);
    }

    @Override
    public void counted(List<LoadCounts> counts) {
        progress.close();
        for (LoadCounts tableCounts : counts) {
            TableDef table = tableCounts.table();
            List<FileSummary> files = Objects.requireNonNull(inputs.get(table.oid())).summaries();
            summaries.put(
                    table.oid(),
                    new LoadReport.TableSummary(TableNames.label(table), tableCounts, files));
            files.forEach(file -> file.notices().forEach(run.notices()::add));
            if (rejects != null) {
                rejects.start(table, files);
            }
        }
        run.report().start(List.copyOf(summaries.values()));
    }

    @Override
    public void rejected(LoadCounts tableCounts, RejectedRow row) {
        int oid = tableCounts.table().oid();
        LoadReport.TableSummary table = Objects.requireNonNull(summaries.get(oid));
        TableInput.Place place = Objects.requireNonNull(inputs.get(oid)).locate(row.line());
        for (SqlException error : row.errors()) {
            run.report().add(table, place, error);
            if (place.file().delimited()) {
                suggestions.add(table.table(), row.line(), error);
            }
        }
        if (rejects != null) {
            rejects.add(tableCounts.table(), place, row);
        }
    }

    private Command bind(Catalog catalog, ReadOptions options) {
        // Where each table has one file, the table says which is meant.
        boolean namesFiles = tables.stream().anyMatch(files -> files.files().size() > 1);
        List<RejectingLoad.Source> sources = new ArrayList<>();
        for (TableFiles files : tables) {
            TableDef table = catalog.table(files.table().oid());
            TableInput input = new TableInput(new TableFiles(table, files.files()), options);
            inputs.put(table.oid(), input);
            sources.add(
                    new RejectingLoad.Source(
                            table, input, line -> input.describe(line, namesFiles)));
        }
        return options.stores()
                ? new RejectingLoad(sources, Long.MAX_VALUE, this)
                : new Check(sources, this);
    }
}
