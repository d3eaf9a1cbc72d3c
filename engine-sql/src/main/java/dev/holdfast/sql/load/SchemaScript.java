package dev.holdfast.sql.load;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.ast.TriggerSyntax;
import dev.holdfast.sql.report.Notices;
import dev.holdfast.sql.script.ScriptRunner;
import dev.holdfast.sql.script.ScriptStatement;
import dev.holdfast.sql.session.SqlSession;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Runs the schema of a check. It passes over the functions, triggers and views that it cannot run,
 * and lists them. Any other failure stops it.
 */
final class SchemaScript implements ScriptRunner.Listener {
    private static final String KINDS =
            "function|procedure|aggregate|(?:constraint |event )?trigger|(?:materialized |recursive |temp |temporary )?view";
    private static final Pattern ROUTINE =
            Pattern.compile(
                    "(?i)(create|alter|drop|refresh) (?:or replace )?("
                            + KINDS
                            + ") (?:if (?:not )?exists )?([^ (;]+)");

    /** These carry no rule, and may be about something that was passed over. */
    private static final Pattern NO_RULE =
            Pattern.compile(
                    "(?i)(?:comment|grant|revoke) |alter table \\S+ (?:owner to|(?:enable|disable)(?: \\w+)? trigger) |create index ");

    private static final String SAVEPOINT = "holdfast_check";

    private final SqlSession session;

    private final Notices notices;
    private boolean passedOver;

    private SchemaScript(SqlSession session, Notices notices) {
        this.notices = notices;
        this.session = session;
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

    /** A failure would otherwise end a transaction that the script has begun. */
    @Override
    public void result(ScriptStatement statement, Result result) {
        if (result.tag().equals("CREATE TRIGGER")) {
            passOverTriggers(statement);
        }
        if (session.isInTransaction()) {
            FileLoad.execute(session, new TransactionSyntax.SetSavepoint(SAVEPOINT));
        }
    }

    @Override
    public boolean failed(ScriptStatement statement, SqlException error) {
        String text = statement.text().strip().replaceAll("\\s+", " ");
        Matcher routine = ROUTINE.matcher(text);
        boolean passable = routine.lookingAt() && error.state() != SqlState.QUERY_CANCELED;
        if (!passable && !(passedOver && NO_RULE.matcher(text).lookingAt())) {
            throw new SchemaFailure(statement, error);
        }
        if (passable && routine.group(1).equalsIgnoreCase("create")) {
            String what = routine.group(2).toLowerCase(Locale.ROOT) + " " + routine.group(3);
            tellPassedOver(statement, what, error.getMessage());
        }
        passedOver = true;
        if (session.isInTransaction()) {
            FileLoad.execute(session, new TransactionSyntax.RollbackTo(SAVEPOINT));
        }
        return true;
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
        // A function or a view refuses no row by itself.
        Notice.Kind kind =
                what.matches("(?s)(?:constraint )?trigger .*")
                        ? Notice.Kind.UNCHECKED_RULE
                        : Notice.Kind.SKIPPED_DEFINITION;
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
