package dev.holdfast.sql.routine;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.RoutineOptions;
import dev.holdfast.catalog.schema.RoutineType;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Query;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.context.RoutineRunner;
import dev.holdfast.exec.context.TriggerCall;
import dev.holdfast.exec.context.setting.Settings;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.Values;
import dev.holdfast.exec.transaction.SqlTransaction;
import dev.holdfast.sql.ast.InvokeSyntax;
import dev.holdfast.sql.routine.frame.BoundCall;
import dev.holdfast.sql.routine.frame.RoutineCaller;
import dev.holdfast.sql.routine.frame.RoutineHost;
import dev.holdfast.sql.routine.frame.Rows;
import dev.holdfast.sql.routine.frame.ScrollableRows;
import dev.holdfast.sql.routine.frame.StatementRunner;
import dev.holdfast.sql.routine.plpgsql.PlBody;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Runs the routines of one session, and keeps each as it was last compiled. */
public final class Routines implements RoutineCaller {
    private static final int MOST_COMPILED = 2000;

    private final RoutineHost host;
    private final CallDepth depth = new CallDepth();

    /** By the OID of the routine, with that of its table above it if it runs as a trigger. */
    private final Map<Long, CompiledRoutine> compiled = new HashMap<>();

    private @Nullable CompiledRoutine last;
    private long lastKey;

    private final Map<SqlTransaction, Map<String, ScrollableRows>> cursors = new WeakHashMap<>();

    public Routines(RoutineHost host) {
        this.host = host;
    }

    /** What the statements of a transaction call routines through. */
    public RoutineRunner in(SqlTransaction transaction) {
        return new RoutineRunner() {
            @Override
            public @Nullable Object call(
                    QueryContext caller, Expr.Call call, @Nullable Object[] arguments) {
                return Routines.this.call(
                        StatementRunner.of(Routines.this, transaction, caller), call, arguments);
            }

            @Override
            public @Nullable Expr expressionOf(Expr.Call call, Catalog catalog) {
                return Routines.this.expressionOf(
                        call, catalog, transaction.context().session().settings());
            }

            @Override
            public boolean isSelfContained(RoutineDef function, TableDef table, Catalog catalog) {
                return compiled(function, table.namedOid()).isSelfContained(catalog);
            }

            @Override
            public @Nullable RowValue fire(
                    QueryContext caller,
                    RoutineDef function,
                    TriggerCall trigger,
                    @Nullable RowValue oldRow,
                    @Nullable RowValue newRow) {
                depth.enter();
                try {
                    return compiled(function, trigger.table().namedOid())
                            .fire(
                                    StatementRunner.of(Routines.this, transaction, caller),
                                    trigger,
                                    oldRow,
                                    newRow);
                } catch (SqlException e) {
                    throw located(e, function);
                } finally {
                    depth.leave();
                }
            }
        };
    }

    /** Runs a DO or a CALL that the session was given. */
    public Result run(
            InvokeSyntax statement,
            Command.Source source,
            SqlTransaction transaction,
            boolean ownsTransaction) {
        StatementRunner runner = new StatementRunner(this, transaction, ownsTransaction);
        transaction.context().beginQuery();
        Rows outputs = invoke(statement, source, runner);
        RowValue row = outputs.next();
        if (row == null) {
            return Result.of(statement instanceof InvokeSyntax.Do ? "DO" : "CALL");
        }
        List<Composite.Field> fields = outputs.type().fields();
        List<Expr> values =
                IntStream.range(0, fields.size())
                        .<Expr>mapToObj(i -> new Expr.Constant(fields.get(i).type(), row.get(i)))
                        .toList();
        Command query =
                new Query(
                        new Project(Values.ONE_EMPTY_ROW, values),
                        fields.stream().map(Composite.Field::name).toList(),
                        false);
        return new Result("CALL", 0, runner.transaction().run(catalog -> query).rows());
    }

    @Override
    public RoutineHost host() {
        return host;
    }

    @Override
    public @Nullable Object call(
            StatementRunner caller, Expr.Call call, @Nullable Object[] arguments) {
        RoutineDef routine = RoutineDef.calledBy(call, caller.catalog());
        caller.checkInterrupts();
        depth.enter();
        try {
            return compiled(routine, 0).call(caller, call, arguments);
        } catch (SqlException e) {
            throw located(e, routine);
        } finally {
            depth.leave();
        }
    }

    @Override
    public @Nullable Expr expressionOf(Expr.Call call, Catalog catalog, Settings settings) {
        try {
            return compiled(RoutineDef.calledBy(call, catalog), 0)
                    .expression(call, catalog, settings);
        } catch (SqlException wrong) {
            // A call reports it, if one is ever made.
            return null;
        }
    }

    @Override
    public Rows invoke(InvokeSyntax statement, Command.Source source, StatementRunner runner) {
        if (statement instanceof InvokeSyntax.Do block) {
            runBlock(block, runner);
            return new Rows(null, null);
        }
        Expr.Call[] bound = new Expr.Call[1];
        RowValue arguments;
        try (Rows rows =
                runner.evaluate(
                        new Command.Source() {
                            @Override
                            public Command bind(Catalog catalog) {
                                BoundCall command = (BoundCall) source.bind(catalog);
                                bound[0] = command.call();
                                return command;
                            }

                            @Override
                            public List<@Nullable Object> parameters() {
                                return source.parameters();
                            }
                        })) {
            arguments = Objects.requireNonNull(rows.next());
        }
        Object outputs = call(runner, bound[0], arguments.fields().toArray());
        return outputs instanceof RowValue row
                ? new Rows(bound[0].type(), row)
                : new Rows(null, null);
    }

    @Override
    public Map<String, ScrollableRows> cursors(SqlTransaction transaction) {
        return cursors.computeIfAbsent(transaction, key -> new HashMap<>());
    }

    private void runBlock(InvokeSyntax.Do block, StatementRunner runner) {
        BodyValidator.requireLanguage(block.language());
        if (!block.language().equals(RoutineBody.PLPGSQL)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "language \"" + block.language() + "\" does not support inline code execution");
        }
        RoutineDef anonymous =
                new RoutineDef(
                        0,
                        new QualifiedName(QualifiedName.PUBLIC, "inline_code_block"),
                        RoutineDef.Kind.FUNCTION,
                        List.of(),
                        RoutineType.of(RoutineType.Pseudo.VOID),
                        false,
                        RoutineOptions.DEFAULT,
                        new RoutineBody.Quoted(block.language(), block.body()));
        depth.enter();
        try {
            BodyValidator.checkSyntax(new PlBody(anonymous, block.body()).program());
            new CompiledRoutine(anonymous).run(runner);
        } catch (SqlException e) {
            throw e.at(-1);
        } finally {
            depth.leave();
        }
    }

    @SuppressWarnings("ReferenceEquality") // A definition's identity is its version.
    private CompiledRoutine compiled(RoutineDef routine, int table) {
        long key = (long) table << Integer.SIZE | routine.oid();
        CompiledRoutine known = key == lastKey ? last : compiled.get(key);
        if (known == null || known.definition != routine) {
            if (compiled.size() >= MOST_COMPILED) {
                compiled.clear();
            }
            known = new CompiledRoutine(routine);
            compiled.put(key, known);
        }
        last = known;
        lastKey = key;
        return known;
    }

    /**
     * A place in the body is none in the statement that the user sent, so the error names the
     * routine instead.
     */
    private static SqlException located(SqlException error, RoutineDef routine) {
        boolean ofText =
                error.state().code().startsWith("42")
                        || error.state() == SqlState.FEATURE_NOT_SUPPORTED;
        return ofText && error.detail() == null
                ? error.at(-1)
                        .withDetail(
                                "It arose in "
                                        + routine.kind().word()
                                        + " "
                                        + routine.signature()
                                        + ".")
                : error.at(-1);
    }
}
