package dev.holdfast.sql.load;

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
        omissions = new Omissions(session, trials);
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
        session.passOverTriggers(listener::passesOver);
    }

    /** Refuses a rule that would run, but on values that are not what PostgreSQL would compare. */
    @Override
    public void starting(ScriptStatement statement) {
        if (!passedOver && !omissions.hasLackingCalls()) {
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
        if (error == null
                && !sql.is(0, "drop")
                && Set.of("table", "index", "domain").contains(Subject.of(sql).kind())) {
            error = omissions.uncomputable(sql);
        }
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
                // It may make trials, which must not undo the statement.
                trials.keep();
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
        if (!isGapInMigration(cause, sql)
                && !omissions.explains(cause, sql)
                && !(WITH_BODIES.contains(subject.kind()) && isGapInBody(cause, sql))
                && !(noRule
                        && omissions.mayExplain(sql)
                        && cause.state() != SqlState.UNDEFINED_TABLE)) {
            throw new SchemaFailure(statement, cause);
        }
        if (sql.is(0, "create")) {
            omissions.addDefinition(subject.kind(), subject.name(), sql);
        } else if (sql.is(0, "do", "call", "select") || (sql.is(0, "alter") && sql.has("rename"))) {
            omissions.addUnknownEffects();
        }
        if (sql.is(1, "unique")) {
            omissions.addRuleOf(sql.word(sql.afterName(sql.skip(sql.find("on") + 1, "only")) - 1));
        }
        boolean harmless =
                WITHOUT_RULES.contains(subject.kind())
                        || sql.is(1, "event")
                        || sql.is(0, "set", "reset", "listen", "discard");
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

    /** Whether a trigger has failed on what we lack, as it fired. If so, it is listed. */
    private boolean passesOver(TriggerDef trigger, SqlException error) {
        if (!omissions.explains(error, Clause.of(""))) {
            return false;
        }
        notices.add(
                new Notice(
                        Notice.Kind.UNCHECKED_RULE,
                        null,
                        null,
                        List.of(),
                        "passed over trigger " + trigger.name() + ": " + error.getMessage()));
        return true;
    }

    /**
     * Migrations move data with operators that we lack, write to the catalog, and set parameters
     * that we do not know.
     */
    private static boolean isGapInMigration(SqlException error, Clause sql) {
        return switch (error.state()) {
            case UNDEFINED_FUNCTION -> sql.is(0, "update", "delete", "insert", "with", "do");
            case WRONG_OBJECT_TYPE, INSUFFICIENT_PRIVILEGE ->
                    sql.is(0, "update", "delete", "insert")
                            && sql.slice(0, 5).names().stream()
                                    .anyMatch(name -> name.startsWith("pg_"));
            case UNDEFINED_OBJECT -> sql.is(0, "set", "reset");
            default -> false;
        };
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
