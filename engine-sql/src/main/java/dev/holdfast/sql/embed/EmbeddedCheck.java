package dev.holdfast.sql.embed;

import dev.holdfast.CheckSummary;
import dev.holdfast.CheckViolation;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.load.delivery.Delivery;
import dev.holdfast.exec.load.delivery.TemporaryStorage;
import dev.holdfast.exec.load.files.TableInput;
import dev.holdfast.sql.load.Cancellation;
import dev.holdfast.sql.load.CheckEngine;
import dev.holdfast.sql.load.DeliveryCheck;
import dev.holdfast.sql.load.LoadRun;
import dev.holdfast.sql.load.SchemaFailure;
import dev.holdfast.sql.load.TemporaryFiles;
import dev.holdfast.sql.report.Finding;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.LoadSummary;
import dev.holdfast.sql.report.Notices;
import dev.holdfast.sql.report.RuleId;
import dev.holdfast.sql.report.RuleSummary;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A check for the public API. An interrupt of its thread cancels it. */
public final class EmbeddedCheck implements LoadReport, Cancellation {
    private record SummaryData(
            boolean passed,
            long rows,
            long rejected,
            List<CheckSummary.BrokenRule> rules,
            List<String> notices)
            implements CheckSummary {}

    private record RuleData(
            @Nullable String table, String name, String description, long faults, long rowsTaken)
            implements CheckSummary.BrokenRule {}

    private record FindingData(
            String table,
            @Nullable String file,
            long line,
            String rule,
            String sqlState,
            List<String> columns,
            List<@Nullable String> values,
            String message,
            boolean isKnockOn)
            implements CheckViolation {}

    private final Consumer<? super CheckViolation> violations;
    private final Thread caller = Thread.currentThread();
    private @Nullable RuntimeException thrownByCaller;
    private @Nullable CheckSummary result;

    private EmbeddedCheck(Consumer<? super CheckViolation> violations) {
        this.violations = violations;
    }

    static CheckSummary run(
            Path schema, List<Path> data, Consumer<? super CheckViolation> violations) {
        if (data.isEmpty()) {
            throw new IllegalArgumentException("there are no files to check");
        }
        return run(
                argument(schema),
                data.stream().map(EmbeddedCheck::argument).toList(),
                CheckEngine.LOCAL,
                violations);
    }

    /** The schema and the data are named as on the command line. */
    public static CheckSummary run(
            String schema,
            List<String> data,
            CheckEngine engine,
            Consumer<? super CheckViolation> violations) {
        LoggingSetup.ensure();
        EmbeddedCheck check = new EmbeddedCheck(violations);
        try (TemporaryFiles temporary = new TemporaryFiles(InputStream.nullInputStream());
                Delivery delivery = new Delivery(temporary)) {
            LoadRun run =
                    new LoadRun(
                            FormOptions.NONE,
                            null,
                            check,
                            new LoadSummary(List.of(), 0),
                            new Notices(line -> {}, false),
                            temporary,
                            delivery,
                            check,
                            null);
            DeliveryCheck.run(
                    List.of(schema), data, SqlDatabase.defaultMemoryBudget(), null, engine, run);
            return Objects.requireNonNull(check.result);
        } catch (SchemaFailure e) {
            throw PublicErrors.of(e.placedError());
        } catch (SqlException e) {
            throw check.thrownByCaller != null ? check.thrownByCaller : PublicErrors.of(e);
        } catch (IOException e) {
            throw PublicErrors.of(FileErrors.failed("check", data.get(0), e));
        }
    }

    @Override
    public void add(Finding finding) {
        TableInput.Place place = finding.place();
        Offence offence = finding.offence();
        try {
            violations.accept(
                    new FindingData(
                            finding.table(),
                            place == null ? null : place.file().file().label(),
                            place == null ? 0 : place.line(),
                            finding.rule().name(),
                            finding.error().code(),
                            List.copyOf(offence.columns()),
                            Collections.unmodifiableList(new ArrayList<>(offence.values())),
                            finding.message(),
                            finding.cause() != null));
        } catch (RuntimeException e) {
            // The session would take it for a fault of the engine.
            thrownByCaller = e;
            throw SqlState.QUERY_CANCELED.error("the consumer of violations has failed");
        }
    }

    @Override
    public void finish(LoadSummary summary, Notices notices, String outcome, boolean passed) {
        Map<RuleId, String> words = summary.isClean() ? Map.of() : summary.rulesInWords();
        List<CheckSummary.BrokenRule> rules = new ArrayList<>();
        for (RuleSummary rule : summary.ranked()) {
            if (rule.faults() > 0) {
                rules.add(
                        new RuleData(
                                rule.id().table(),
                                rule.id().name(),
                                Objects.requireNonNull(words.get(rule.id())),
                                rule.faults(),
                                rule.taken()));
            }
        }
        List<String> remarks = new ArrayList<>(summary.emptyParents());
        notices.all().forEach(notice -> remarks.add(Notices.describe(notice)));
        result =
                new SummaryData(
                        passed,
                        summary.accepted() + summary.rejected(),
                        summary.rejected(),
                        List.copyOf(rules),
                        List.copyOf(remarks));
    }

    @Override
    public void watch(SqlSession session) {
        // No other thread cancels it.
    }

    @Override
    public void check() {
        if (caller.isInterrupted()) {
            throw SqlState.QUERY_CANCELED.error("canceling statement due to user request");
        }
    }

    /** A path is never standard input, nor TABLE=FILE. */
    private static String argument(Path path) {
        String text = path.toFile().getPath();
        boolean ambiguous =
                text.equals(TemporaryStorage.STANDARD_INPUT)
                        || (text.contains("=") && !Files.exists(path));
        return ambiguous ? path.toAbsolutePath().toString() : text;
    }
}
