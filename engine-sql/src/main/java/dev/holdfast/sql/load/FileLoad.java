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
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.exec.load.files.FileSummary;
import dev.holdfast.exec.load.files.ReadOptions;
import dev.holdfast.exec.load.files.TableInput;
import dev.holdfast.exec.load.reject.BrokenRule;
import dev.holdfast.exec.load.reject.KnockOn;
import dev.holdfast.exec.load.reject.LoadCounts;
import dev.holdfast.exec.load.reject.LoadListener;
import dev.holdfast.exec.load.reject.RejectedRow;
import dev.holdfast.exec.load.reject.RejectingLoad;
import dev.holdfast.exec.load.reject.UpsertKey;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.report.Finding;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.RuleId;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlSession;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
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
    private @Nullable AssertionJudge assertions;
    private final Map<Integer, IndexDef> upsertKeys = new HashMap<>();
    private @Nullable List<String> upsertConstraints;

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
        suggestions.tell(run.notices());
    }

    public long accepted() {
        return run.summary().accepted();
    }

    public long rejected() {
        return run.summary().rejected();
    }

    /** What an upsert did in all tables together, or null if this is none. */
    public LoadCounts.@Nullable Upserted upserted() {
        return summaries.values().stream()
                .map(table -> table.counts().upserted())
                .filter(Objects::nonNull)
                .reduce(LoadCounts.Upserted::plus)
                .orElse(null);
    }

    @Override
    public boolean wantsFields() {
        return rejects != null || run.report().wantsFields();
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
            List<FileSummary> files = Objects.requireNonNull(inputs.get(table.oid())).summaries();
            summaries.put(
                    table.oid(),
                    new LoadReport.TableSummary(TableNames.label(table), tableCounts, files));
            IndexDef key = upsertKeys.get(table.oid());
            if (key != null) {
                requireKey(table, key, files);
            }
            files.forEach(file -> file.notices().forEach(run.notices()::add));
            if (rejects != null) {
                rejects.start(table, files, key != null);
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

    @Override
    public void stored(TableDef table, IntUnaryOperator lines) {
        Objects.requireNonNull(assertions).stored(table, lines);
    }

    /** Runs the load, and then finds what can only be known while its rows are in their tables. */
    private Result judge(Command load, ReadOptions options, WriteContext context) {
        Transaction.Savepoint start = context.transaction().savepoint();
        if (!context.catalog().assertions().isEmpty()) {
            assertions =
                    new AssertionJudge(
                            this::locate, finding -> report(List.of(finding), List.of()));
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

    private TableInput.Place locate(TableDef table, long line) {
        return Objects.requireNonNull(inputs.get(table.oid())).locate(line);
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
            inputs.put(table.oid(), input);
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
