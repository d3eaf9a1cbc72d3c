package dev.holdfast.spark.check;

import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.load.delivery.TableFiles;
import dev.holdfast.exec.load.files.FileSummary;
import dev.holdfast.exec.load.files.TableInput;
import dev.holdfast.exec.load.reject.LoadCounts;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.spark.input.CheckInput;
import dev.holdfast.spark.keys.ContestedSearch;
import dev.holdfast.spark.shuffle.ChunkStream;
import dev.holdfast.spark.shuffle.Cluster;
import dev.holdfast.spark.shuffle.TaskFailure;
import dev.holdfast.spark.task.CheckPlan;
import dev.holdfast.spark.task.TablePlan;
import dev.holdfast.spark.task.TaskSetup;
import dev.holdfast.spark.task.UncheckedRules;
import dev.holdfast.spark.verdict.Rejection;
import dev.holdfast.spark.verdict.Rounds;
import dev.holdfast.sql.load.LoadReporter;
import dev.holdfast.sql.load.LoadRun;
import dev.holdfast.sql.load.OrphanHints;
import dev.holdfast.sql.load.RejectsOutput;
import dev.holdfast.sql.report.Finding;
import dev.holdfast.sql.report.LoadSummary;
import dev.holdfast.sql.session.SqlSession;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.apache.spark.SparkThrowable;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** One check on Spark. Its results stay in Spark's cache until the cluster is closed. */
public final class DistributedCheck {
    /** What a task may take off the heap, unless the user says otherwise. */
    public static final long DEFAULT_TASK_MEMORY = 256L << 20;

    private final Cluster cluster;
    private final CheckPlan plan;
    private final CheckInput input;
    private final GoodRows good;
    private final JavaRDD<byte[][]> rejections;
    private final List<JavaRDD<byte[][]>> assertions = new ArrayList<>();

    private DistributedCheck(
            Cluster cluster,
            TaskSetup setup,
            List<TableFiles> tables,
            Map<Integer, Dataset<Row>> frames,
            WriteContext driver) {
        Catalog catalog = driver.catalog();
        this.cluster = cluster;
        this.plan = new CheckPlan(tables.stream().map(TableFiles::table).toList(), driver);
        Set<Integer> stored = new HashSet<>();
        for (TablePlan table : plan.tables()) {
            if (driver.tables().stored(catalog.table(table.oid())).estimatedRows() > 0) {
                stored.add(table.oid());
            }
        }
        this.input = new CheckInput(cluster, setup, plan, tables, frames, stored);
        this.rejections =
                Rounds.run(
                        cluster,
                        plan,
                        setup,
                        input,
                        ContestedSearch.run(cluster, plan, setup, input));
        this.good = new GoodRows(setup, input.splits(), rejections);
        for (AssertionDef assertion : catalog.assertions()) {
            assertions.add(
                    cluster.cache(
                            new AssertionCheck(assertion, input, cluster, setup, driver)
                                    .run(good)));
        }
    }

    /**
     * Does the work of {@link CheckEngine#judge}.
     *
     * @param frames by OID, the DataFrames of all the tables; empty if they have files
     * @param output the folder for the good rows and the violations, if they are to be written
     */
    static DistributedCheck run(
            Cluster cluster,
            SqlSession session,
            List<TableFiles> given,
            Map<Integer, Dataset<Row>> frames,
            LoadRun run,
            @Nullable RejectsOutput rejects,
            long taskMemory,
            @Nullable String output) {
        try {
            if (session.isInTransaction()) {
                // What a schema leaves uncommitted counts, and must be in the tasks' copies.
                session.prepare("COMMIT", false)
                        .forEach(commit -> session.execute(commit, List.of()));
            }
            Set<Integer> oids =
                    given.stream().map(files -> files.table().oid()).collect(Collectors.toSet());
            run.summary().setCatalog(session.catalog());
            UncheckedRules unchecked = new UncheckedRules(session, oids);
            unchecked.remove(run.notices()::add);
            run.summary().narrowCatalog(session.catalog());
            run.notices().tell();
            LoadReporter reporter = new LoadReporter(run, rejects);
            TaskSetup setup =
                    new TaskSetup(
                            cluster,
                            session,
                            run,
                            reporter.wantsFields(),
                            taskMemory,
                            unchecked.unfitDefaults());
            ParquetOutput folder = output == null ? null : new ParquetOutput(output, setup);
            List<TableFiles> tables =
                    given.stream()
                            .map(
                                    files ->
                                            new TableFiles(
                                                    session.catalog().table(files.table().oid()),
                                                    files.files()))
                            .toList();
            DistributedCheck check =
                    TaskSetup.inStatement(
                            session,
                            driver ->
                                    translating(
                                            () -> {
                                                DistributedCheck done =
                                                        new DistributedCheck(
                                                                cluster, setup, tables, frames,
                                                                driver);
                                                done.report(reporter, run.summary(), driver);
                                                return done;
                                            }));
            if (folder != null) {
                translating(
                        () -> {
                            folder.write(check.good, oids, check.violations());
                            return check;
                        });
            }
            return check;
        } catch (IOException e) {
            throw FileErrors.failed(
                    "write", Objects.requireNonNullElse(output, "a copy of the schema"), e);
        }
    }

    /** Spark throws checked exceptions that it does not declare, and no session expects. */
    private static <T> T translating(Callable<T> jobs) {
        try {
            return jobs.call();
        } catch (Exception e) {
            throw e instanceof RuntimeException own && !(e instanceof SparkThrowable)
                    ? own
                    : TaskFailure.of(e);
        }
    }

    public Dataset<Row> violations() {
        return ViolationFrame.of(cluster.spark(), plan, input.places(), rejections, assertions);
    }

    /** Those of a table whose input is {@code frame}. */
    Dataset<Row> goodRows(int table, Dataset<Row> frame) {
        return ((org.apache.spark.sql.classic.SparkSession) cluster.spark())
                .internalCreateDataFrame(good.ofFrame(table).rdd(), frame.schema(), false);
    }

    /**
     * The violations pass through the driver in order, and only the summary keeps anything of them.
     */
    private void report(LoadReporter reporter, LoadSummary summary, WriteContext driver) {
        Catalog catalog = driver.catalog();
        ChunkStream rejected = new ChunkStream(rejections);
        Map<Integer, Long> totals = new HashMap<>();
        rejected.heads()
                .forEach(
                        head ->
                                totals.merge(
                                        Rejection.tableOf(head),
                                        (long) Rejection.countOf(head),
                                        Long::sum));
        Map<Integer, LoadCounts> counts = new LinkedHashMap<>();
        for (TablePlan each : plan.tables()) {
            if (each.hasInput()) {
                TableDef table = catalog.table(each.oid());
                TableInput files = input.inputOf(table);
                reporter.setInput(table, files);
                List<String> fieldNames =
                        files.summaries().get(0).fields().stream()
                                .map(FileSummary.Field::name)
                                .toList();
                counts.put(
                        table.oid(),
                        new LoadCounts(
                                table,
                                fieldNames,
                                input.rowsOf(table.oid()),
                                totals.getOrDefault(table.oid(), 0L)));
            }
        }
        reporter.counted(List.copyOf(counts.values()));
        rejected.forEach(
                (head, body) -> {
                    driver.checkInterrupts();
                    LoadCounts ofTable =
                            Objects.requireNonNull(counts.get(Rejection.tableOf(head)));
                    Rejection.readAll(body, ofTable.table().name())
                            .forEach(row -> reporter.rejected(ofTable, row.toRow(catalog)));
                });
        if (!summary.isClean()) {
            OrphanHints.addFromFiles(summary, driver, new ResemblingParents(good));
        }
        for (JavaRDD<byte[][]> findings : assertions) {
            new ChunkStream(findings)
                    .forEach(
                            (head, body) ->
                                    AssertionFinding.readAll(body)
                                            .forEach(found -> report(found, reporter, catalog)));
        }
        reporter.finish();
    }

    private static void report(AssertionFinding found, LoadReporter reporter, Catalog catalog) {
        TableInput.Place place =
                found.line() == 0
                        ? null
                        : reporter.locate(catalog.table(found.table()), found.line());
        reporter.report(new Finding(found.rule(), found.label(), place, found.error(), null));
    }
}
