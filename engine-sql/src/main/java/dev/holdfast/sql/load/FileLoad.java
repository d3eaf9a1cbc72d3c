package dev.holdfast.sql.load;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.load.check.Check;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.exec.load.delivery.TableFile;
import dev.holdfast.exec.load.delivery.TableFiles;
import dev.holdfast.exec.load.files.FileSummary;
import dev.holdfast.exec.load.files.ReadOptions;
import dev.holdfast.exec.load.files.TableInput;
import dev.holdfast.exec.load.reject.LoadCounts;
import dev.holdfast.exec.load.reject.LoadListener;
import dev.holdfast.exec.load.reject.RejectedRow;
import dev.holdfast.exec.load.reject.RejectingLoad;
import dev.holdfast.exec.load.reject.UpsertKey;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlSession;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Loads files in a transaction that it leaves open, and hands what it finds to a report. */
public final class FileLoad implements LoadListener {
    private final List<TableFiles> tables;
    private final LoadRun run;
    private final LoadReporter reporter;
    private final ProgressBar progress;

    private @Nullable AssertionJudge assertions;
    private final Map<Integer, IndexDef> upsertKeys = new HashMap<>();
    private @Nullable List<String> upsertConstraints;

    public FileLoad(List<TableFiles> tables, LoadRun run, @Nullable RejectsOutput rejects) {
        this.tables = tables;
        this.run = run;
        this.reporter = new LoadReporter(run, rejects);
        this.progress =
                new ProgressBar(
                        run.terminal(),
                        tables.stream()
                                .flatMap(table -> table.files().stream())
                                .mapToLong(TableFile::size)
                                .sum(),
                        System::nanoTime);
    }

    /**
     * Has rows update the stored ones with their key.
     *
     * @param constraints the keys of the tables that are not matched by their primary key
     */
    public void upsert(List<String> constraints) {
        upsertConstraints = constraints;
    }

    public static void execute(SqlSession session, Statement statement) {
        session.execute(Prepared.of(statement), List.of());
    }

    /**
     * {@code stores} says whether the caller means to commit. It cannot if the summary has a broken
     * assertion, which fails the transaction.
     */
    public void run(SqlSession session, boolean stores) {
        run.summary().setCatalog(session.catalog());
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
            session.execute(
                    binding -> {
                        Command load = bind(binding.catalog(), options);
                        return context -> judge(load, options, context);
                    });
        } catch (SqlException e) {
            // The report has all that breaks the assertion already.
            if (e.state() != SqlState.CHECK_VIOLATION || run.summary().brokenAssertions() == null) {
                throw e;
            }
        }
        reporter.finish();
    }

    public long accepted() {
        return run.summary().accepted();
    }

    public long rejected() {
        return run.summary().rejected();
    }

    /** What an upsert did in all tables together, or null if this is none. */
    public LoadCounts.@Nullable Upserted upserted() {
        return run.summary().tables().stream()
                .map(table -> table.counts().upserted())
                .filter(Objects::nonNull)
                .reduce(LoadCounts.Upserted::plus)
                .orElse(null);
    }

    @Override
    public boolean wantsFields() {
        return reporter.wantsFields();
    }

    @Override
    public boolean wantsCauses() {
        return true;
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
            IndexDef key = upsertKeys.get(table.oid());
            if (key != null) {
                requireKey(table, key, reporter.filesOf(table));
            }
        }
        reporter.counted(counts);
    }

    @Override
    public void rejected(LoadCounts tableCounts, RejectedRow row) {
        reporter.rejected(tableCounts, row);
    }

    @Override
    public void stored(TableDef table, IntUnaryOperator lines) {
        Objects.requireNonNull(assertions).stored(table, lines);
    }

    /** Runs the load, and then finds what can only be known while its rows are in their tables. */
    private Result judge(Command load, ReadOptions options, WriteContext context) {
        Transaction.Savepoint start = context.transaction().savepoint();
        if (!context.catalog().assertions().isEmpty()) {
            assertions = new AssertionJudge(reporter::locate, reporter::report);
        }
        Result result = load.run(context);
        if (!run.summary().isClean()) {
            OrphanHints.addTo(run.summary(), context, table -> readAgain(table, options));
        }
        if (assertions != null && options.stores()) {
            assertions.judgeChanges(context, start);
        } else if (assertions != null) {
            assertions.judgeAll(context);
        }
        return result;
    }

    private TableInput readAgain(TableDef table, ReadOptions options) {
        TableFiles files =
                tables.stream()
                        .filter(each -> each.table().oid() == table.oid())
                        .findFirst()
                        .orElseThrow();
        return new TableInput(files, options);
    }

    private Command bind(Catalog catalog, ReadOptions options) {
        // Where each table has one file, the table says which is meant.
        boolean namesFiles = tables.stream().anyMatch(files -> files.files().size() > 1);
        if (upsertConstraints != null) {
            List<TableDef> loaded =
                    tables.stream().map(files -> catalog.table(files.table().oid())).toList();
            List<IndexDef> keys = UpsertKey.choose(loaded, upsertConstraints);
            for (int i = 0; i < keys.size(); i++) {
                upsertKeys.put(loaded.get(i).oid(), keys.get(i));
            }
        }
        List<RejectingLoad.Source> sources = new ArrayList<>();
        for (TableFiles files : tables) {
            TableDef table = catalog.table(files.table().oid());
            TableInput input = new TableInput(new TableFiles(table, files.files()), options);
            reporter.setInput(table, input);
            sources.add(
                    new RejectingLoad.Source(
                            table,
                            input,
                            line -> input.describe(line, namesFiles),
                            0,
                            upsertKeys.get(table.oid()),
                            input.namesPartitions() ? input::partitionAt : null));
        }
        return options.stores()
                ? new RejectingLoad(sources, Long.MAX_VALUE, this)
                : new Check(sources, this);
    }

    /** That no row of a JSON file has a column is known only at its end. */
    private static void requireKey(TableDef table, IndexDef key, List<FileSummary> files) {
        for (FileSummary file : files) {
            for (Notice notice : file.notices()) {
                if (file.rows() > 0 && notice.kind() == Notice.Kind.OMITTED_COLUMN) {
                    UpsertKey.requireGiven(
                            table, key, column -> !notice.columns().contains(column.name()));
                }
            }
        }
    }
}
