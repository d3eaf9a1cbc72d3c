package dev.holdfast.sql.load;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.exec.load.delivery.TableFiles;
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.LoadSummary;
import dev.holdfast.sql.report.Notices;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Checks files against a schema, in a database that is thrown away. */
public final class DeliveryCheck {
    /** Rows and their indexes may take this many times the bytes of a gzipped file. */
    private static final int GROWTH = 64;

    private DeliveryCheck() {}

    /**
     * Returns whether the files pass.
     *
     * @param schemas SQL files, folders of migrations, or a data package
     * @param arguments files, folders, globs and archives, each perhaps after {@code TABLE=}
     * @param memory the budget, in bytes
     * @param rejectsFolder where each table's bad rows are written, if anywhere
     */
    public static boolean run(
            List<String> schemas,
            List<String> arguments,
            long memory,
            @Nullable Path rejectsFolder,
            CheckEngine engine,
            LoadRun run)
            throws IOException {
        CheckSchema schema = new CheckSchema(schemas, arguments, engine, run);
        // Only a database with files can hold more than its budget.
        boolean inFiles = engine.copiesDatabase() || schema.mayTake(memory / GROWTH);
        try (SqlDatabase database =
                        inFiles
                                ? SqlDatabase.scratch(run.temporary().directory(), memory)
                                : SqlDatabase.inMemory(memory);
                SqlSession session = database.connect();
                RejectsOutput rejects = rejectsFolder == null ? null : new RejectsOutput()) {
            run.interrupts().watch(session);
            Notices notices = run.notices();
            session.skipValidationOfNewAssertions();
            List<TableFiles> tables = schema.create(session);
            if (rejects != null) {
                rejects.open(Objects.requireNonNull(rejectsFolder), true, tables, arguments);
            }
            Catalog catalog = session.catalog();
            engine.judge(session, tables, run, rejects);
            if (rejects != null) {
                rejects.publish();
            }
            LoadSummary summary = run.summary();
            if (summary.rejected() > 0) {
                noteParentsWithoutFiles(tables, catalog, notices);
            }
            return run.finish(
                    outcome(summary, notices), summary.passes() && notices.failures() == 0);
        }
    }

    private static String outcome(LoadSummary summary, Notices notices) {
        StringBuilder text = new StringBuilder(LoadReport.count(summary.accepted(), "good row"));
        text.append(", ").append(LoadReport.number(summary.rejected())).append(" bad.");
        String assertions = summary.brokenAssertions();
        if (assertions != null) {
            text.append(' ').append(assertions);
        }
        if (notices.failures() > 0) {
            text.append(' ').append(notices.verdict());
        } else if (!summary.isClean() && summary.passes()) {
            text.append(" The check passes, since every fault is tolerated.");
        }
        return text.toString();
    }

    private static void noteParentsWithoutFiles(
            List<TableFiles> files, Catalog catalog, Notices notices) {
        Set<Integer> given =
                files.stream().map(file -> file.table().oid()).collect(Collectors.toSet());
        for (TableDef table : catalog.all(TableDef.class)) {
            if (!given.contains(table.oid())
                    && catalog.referencesTo(table.oid()).stream()
                            .anyMatch(reference -> given.contains(reference.child().oid()))) {
                String label = TableNames.label(table);
                String message = "other tables refer to " + label + ", for which no file was given";
                notices.add(
                        new Notice(Notice.Kind.MISSING_PARENT, label, null, List.of(), message));
            }
        }
    }
}
