package dev.holdfast.sql.routine.frame;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.context.TriggerCall;
import dev.holdfast.exec.expr.eval.Interpreter;
import dev.holdfast.exec.expr.function.EvalContext;
import dev.holdfast.exec.expr.function.Sequences;
import dev.holdfast.exec.query.TransitionScan;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.CommonTable;
import dev.holdfast.sql.bind.scope.QueryEnvironment;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The variables of one call of a routine. It is also the context of the expressions that need no
 * statement.
 */
public final class Frame implements EvalContext {
    public final StatementRunner runner;
    public final @Nullable Object[] values;

    /** The type of each value. That of a {@code record} variable changes with its value. */
    public final SqlType[] types;

    private @Nullable TriggerCall trigger;
    private VariableReads reads = VariableReads.NONE;
    private SqlType valueType = SqlType.UNKNOWN;

    public Frame(StatementRunner runner, int slots) {
        this.runner = runner;
        this.values = new Object[slots];
        this.types = new SqlType[slots];
    }

    /** The type of the value that {@link Fragment#value} gave last. */
    public SqlType valueType() {
        return valueType;
    }

    /** A fresh context for binding, as of now. */
    public BindContext binding() {
        return new BindContext(
                runner.catalog(), runner.settings(), List.of(), runner.routines().host()::notice);
    }

    /** The frame for the values that EXECUTE is given. It sees the same transition tables. */
    public Frame forExecute(int slots) {
        Frame using = new Frame(runner, slots);
        using.trigger = trigger;
        return using;
    }

    /** Lets the statements see the transition tables of a trigger. */
    public void setTrigger(TriggerCall call) {
        trigger = call;
    }

    /** A fresh context for binding a statement to a catalog. */
    public BindContext binding(Catalog catalog) {
        BindContext binding = binding().over(catalog);
        if (trigger == null) {
            return binding;
        }
        TableDef table = trigger.table();
        QueryEnvironment environment = binding.environment();
        for (String name : trigger.transitionTables().keySet()) {
            CommonTable.Rows rows =
                    CommonTable.Rows.of(
                            table.columns().stream().map(ColumnDef::name).toList(),
                            new TransitionScan(name, table),
                            0,
                            environment);
            environment =
                    environment.with(new CommonTable(name, () -> rows, environment.commonTables()));
        }
        return binding.within(environment);
    }

    void setValueType(SqlType type) {
        valueType = type;
    }

    @Nullable Object evaluate(Expr expr, VariableReads its) {
        reads = its;
        valueType = expr.type();
        return Interpreter.valueOf(expr, this);
    }

    @Override
    public @Nullable Object parameter(int number) {
        return reads.value(number, values);
    }

    @Override
    public ZoneId zone() {
        return runner.settings().zone();
    }

    @Override
    public long transactionTime() {
        return runner.transaction().context().startTime();
    }

    @Override
    public long statementTime() {
        return runner.statementTime();
    }

    @Override
    public Sequences sequences() {
        throw SqlState.FEATURE_NOT_SUPPORTED.error(
                "a sequence in the rule of a variable's domain is not supported");
    }

    @Override
    public Catalog catalog() {
        return runner.catalog();
    }

    @Override
    public @Nullable Object valueOf(Expr expr) {
        return Interpreter.valueOf(expr, this);
    }

    @Override
    public @Nullable String setting(String name) {
        return runner.transaction().settings().show(name);
    }

    @Override
    public @Nullable Object callRoutine(Expr.Call call, @Nullable Object[] arguments) {
        return runner.call(call, arguments);
    }

    @Override
    public long transactionNumber() {
        return runner.transaction().context().number();
    }

    @Override
    public @Nullable String currentQuery() {
        return runner.transaction().context().session().currentQuery();
    }
}
