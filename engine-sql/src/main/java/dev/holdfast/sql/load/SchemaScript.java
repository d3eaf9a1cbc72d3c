package dev.holdfast.sql.load;

import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.TriggerSyntax;
import dev.holdfast.sql.report.Notices;
import dev.holdfast.sql.script.ScriptRunner;
import dev.holdfast.sql.script.ScriptStatement;
import dev.holdfast.sql.session.SqlSession;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Runs the schema of a check. It passes over what Holdfast cannot run, with whatever depends on
 * that, and lists it. A failure that PostgreSQL would share stops it.
 */
final class SchemaScript implements ScriptRunner.Listener {
    private static final String[] MODIFIERS =
            "or replace unique constraint event materialized recursive temp temporary unlogged global local foreign default"
                    .split(" ", -1);

    /** These have bodies, which can fail in any way where Holdfast differs from PostgreSQL. */
    private static final Set<String> WITH_BODIES =
            Set.of("function", "procedure", "aggregate", "trigger", "view");

    /** These refuse no row by themselves. */
    private static final Set<String> WITHOUT_RULES =
            Set.of(
                    "function procedure aggregate view extension operator cast collation type text publication subscription server user role access language conversion transform tablespace"
                            .split(" ", -1));

    /** What a CREATE, ALTER or DROP is about. The kind is empty for any other statement. */
    private record Subject(String kind, String name, String description) {
        static Subject of(Clause sql) {
            if (!sql.is(0, "create", "alter", "drop")) {
                return new Subject("", "", sql.slice(0, 3).summary());
            }
            int kind = sql.skip(1, MODIFIERS);
            int start = sql.skip(kind + 1, "concurrently", "if", "not", "exists", "only");
            int end = sql.afterName(start);
            boolean named = !sql.is(start, "on", "(");
            String words =
                    sql.slice(sql.skip(sql.is(0, "create") ? 1 : 0, "or", "replace"), kind + 1)
                            .summary();
            return new Subject(
                    sql.word(kind),
                    named ? sql.word(end - 1) : "",
                    words.toLowerCase(Locale.ROOT)
                            + " "
                            + sql.slice(start, named ? end : sql.afterName(end)).summary());
        }
    }

    private final SqlSession session;
    private final Notices notices;
    private final SchemaTrials trials;
    private final Omissions omissions;
    private boolean passedOver;

    private SchemaScript(SqlSession session, Notices notices) {
        this.notices = notices;
        this.session = session;
        trials = new SchemaTrials(session);
        omissions = new Omissions(session);
    }

    /**
     * @throws SchemaFailure if a statement fails that cannot be passed over
     */
    static void run(List<Path> scripts, SqlSession session, Notices notices) {
        SchemaScript listener = new SchemaScript(session, notices);
        for (Path script : scripts) {
            try {
                new ScriptRunner(session, listener).run(DownSections.open(script));
            } catch (IOException e) {
                throw FileErrors.failed("open", script.toString(), e);
            }
        }
    }

    /** Refuses a rule that would run, but on values that are not what PostgreSQL would compare. */
    @Override
    public void starting(ScriptStatement statement) {
        if (!passedOver) {
            return;
        }
        Clause sql = Clause.of(statement.text());
        SqlException error =
                switch (sql.is(0, "drop") ? "" : Subject.of(sql).kind()) {
                    case "table" ->
                            sql.is(0, "alter") && sql.has("add")
                                    ? Omissions.misjudged(
                                            sql.names(), omissions.standIns(sql.names()), false)
                                    : null;
                    case "index" -> sql.is(1, "unique") ? omissions.misjudgedIndex(sql) : null;
                    case "trigger", "assertion" -> omissions.misjudgedThroughBodies(sql);
                    default -> null;
                };
        if (error != null) {
            throw error;
        }
    }

    @Override
    public void result(ScriptStatement statement, Result result) {
        if (result.tag().equals("CREATE TRIGGER")) {
            passOverTriggers(statement);
        } else if (statement.startsWith("create")) {
            Clause sql = Clause.of(statement.text());
            Subject subject = Subject.of(sql);
            if (WITH_BODIES.contains(subject.kind())) {
                omissions.defined(subject.name(), sql);
            }
        }
        trials.keep();
    }

    @Override
    public boolean failed(ScriptStatement statement, SqlException error) {
        Clause sql = Clause.of(statement.text());
        if (sql.size() == 0
                || statement.isBackslashCommand()
                || error.state() == SqlState.QUERY_CANCELED) {
            throw new SchemaFailure(statement, error);
        }
        Subject subject = Subject.of(sql);
        SqlException cause = error;
        trials.undo();
        if (subject.kind().equals("table")
                && !sql.is(0, "drop")
                && (passedOver || omissions.explains(error, sql))) {
            try {
                new TableSalvage(
                                sql,
                                trials,
                                omissions,
                                (what, why) -> tellPassedOver(statement, what, why))
                        .run();
                passedOver = true;
                return true;
            } catch (SqlException e) {
                cause =
                        e.state() == error.state() && Objects.equals(e.name(), error.name())
                                ? error
                                : e;
            }
        }
        boolean noRule =
                sql.is(0, "comment", "grant", "revoke")
                        || (sql.is(0, "create") && sql.is(1, "index"));
        // Migrations move data with functions that we lack, and read sequences as tables.
        boolean movesData =
                sql.is(0, "update", "delete", "insert", "with", "do")
                        && (cause.state() == SqlState.UNDEFINED_FUNCTION
                                || (cause.state() == SqlState.WRONG_OBJECT_TYPE
                                        && isSequence(cause.name())));
        if (!movesData
                && !omissions.explains(cause, sql)
                && !(WITH_BODIES.contains(subject.kind()) && isGapInBody(cause, sql))
                && !(noRule
                        && omissions.mayExplain(sql)
                        && cause.state() != SqlState.UNDEFINED_TABLE)) {
            throw new SchemaFailure(statement, cause);
        }
        if (sql.is(0, "create")) {
            omissions.addDefinition(subject.kind(), subject.name(), sql);
        }
        if (sql.is(1, "unique")) {
            omissions.addRuleOf(sql.word(sql.afterName(sql.skip(sql.find("on") + 1, "only")) - 1));
        }
        boolean harmless = WITHOUT_RULES.contains(subject.kind()) || sql.is(1, "event");
        if (!noRule && (sql.is(0, "create") || !harmless)) {
            tell(
                    statement,
                    harmless ? Notice.Kind.SKIPPED_DEFINITION : Notice.Kind.UNCHECKED_RULE,
                    subject.description(),
                    cause.getMessage());
        }
        passedOver = true;
        return true;
    }

    private boolean isSequence(@Nullable String name) {
        return session.catalog().all(SequenceDef.class).stream()
                .anyMatch(sequence -> sequence.name().equals(name));
    }

    private boolean isGapInBody(SqlException error, Clause sql) {
        return switch (error.state()) {
            case SYNTAX_ERROR -> omissions.mayExplain(sql);
            // A dump may make a routine before the tables that it uses.
            case UNDEFINED_TABLE ->
                    Set.of("function", "procedure").contains(Subject.of(sql).kind())
                            || String.valueOf(error.name()).startsWith("pg_")
                            || sql.names().contains("information_schema");
            default -> true;
        };
    }

    /** A check has no program to register the functions that are in Java. */
    private void passOverTriggers(ScriptStatement statement) {
        for (TableDef table : session.catalog().all(TableDef.class)) {
            for (TriggerDef trigger : TriggerDef.on(session.catalog(), table)) {
                if (trigger.callsJava()) {
                    Name name = new Name(table.qualifiedName().schema(), table.name());
                    FileLoad.execute(session, new TriggerSyntax.Drop(trigger.name(), name, false));
                    String reason =
                            "its function " + trigger.rule().function() + " is not registered";
                    tellPassedOver(statement, "constraint trigger " + trigger.name(), reason);
                    passedOver = true;
                }
            }
        }
    }

    private void tellPassedOver(ScriptStatement statement, String what, String reason) {
        tell(statement, Notice.Kind.UNCHECKED_RULE, what, reason);
    }

    private void tell(ScriptStatement statement, Notice.Kind kind, String what, String reason) {
        notices.add(
                new Notice(
                        kind,
                        null,
                        null,
                        List.of(),
                        statement.place(0) + "passed over " + what + ": " + reason));
        notices.tell();
    }
}
