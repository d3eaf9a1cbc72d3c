package dev.holdfast.sql.routine;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.RoutineOptions;
import dev.holdfast.catalog.schema.RoutineType;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.context.SessionState;
import dev.holdfast.exec.context.TriggerCall;
import dev.holdfast.exec.context.setting.Settings;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.routine.frame.CompiledBody;
import dev.holdfast.sql.routine.frame.Conversions;
import dev.holdfast.sql.routine.frame.Fragment;
import dev.holdfast.sql.routine.frame.Frame;
import dev.holdfast.sql.routine.frame.StatementRunner;
import dev.holdfast.sql.routine.plpgsql.PlBody;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One version of a routine, as one session runs it. */
final class CompiledRoutine {
    private record Inlined(
            Catalog catalog, Settings settings, List<SqlType> arguments, Optional<Expr> expr) {}

    final RoutineDef definition;
    private final CompiledBody body;

    /** For each parameter, the position of its argument, or -1. */
    private final int[] arguments;

    private @Nullable Inlined inlined;

    /** The settings that the SET clauses last made of those of a caller. */
    private @Nullable Settings callerSettings;

    private @Nullable Settings ownSettings;

    /** The catalog for which {@code selfContained} was worked out. */
    private @Nullable Catalog judged;

    private boolean selfContained;
    private @Nullable TableDef triggerTable;
    private SqlType triggerRow = SqlType.RECORD;

    CompiledRoutine(RoutineDef definition) {
        this.definition = definition;
        this.body = compile(definition);
        this.arguments = new int[definition.parameters().size()];
        for (int slot = 0, next = 0; slot < arguments.length; slot++) {
            arguments[slot] =
                    definition.kind() == RoutineDef.Kind.PROCEDURE
                                    || definition.parameters().get(slot).mode().isInput()
                            ? next++
                            : -1;
        }
    }

    private static CompiledBody compile(RoutineDef routine) {
        if (routine.body() instanceof RoutineBody.Standard standard) {
            return new SqlBody(routine, standard.source().text(), true, standard.source());
        }
        RoutineBody.Quoted quoted = (RoutineBody.Quoted) routine.body();
        return quoted.language().equals(RoutineBody.SQL)
                ? new SqlBody(routine, quoted.text(), false, null)
                : new PlBody(routine, quoted.text());
    }

    @Nullable Object call(StatementRunner caller, Expr.Call call, @Nullable Object[] values) {
        if (definition.returns(RoutineType.Pseudo.TRIGGER)
                || definition.returns(RoutineType.Pseudo.EVENT_TRIGGER)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "trigger functions can only be called as triggers");
        }
        if (call.type().equals(SqlType.RECORD)) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error(
                            "function returning record called in context that cannot accept type record")
                    .withHint(
                            "Call it in FROM with a column definition list, or give it OUT parameters.");
        }
        Frame frame = frame(caller);
        Catalog catalog = frame.catalog();
        boolean anyNull = false;
        for (int slot = 0; slot < arguments.length; slot++) {
            SqlType type = typeOf(slot, call, catalog);
            frame.types[slot] = type;
            if (arguments[slot] >= 0 && definition.parameters().get(slot).mode().isInput()) {
                Object value = values[arguments[slot]];
                anyNull |= value == null;
                frame.values[slot] =
                        type.isRecord() || type.hasDomain()
                                ? Conversions.convert(
                                        value,
                                        call.arguments().get(arguments[slot]).type().base(),
                                        type,
                                        frame)
                                : value;
            }
        }
        if (anyNull && definition.options().strict()) {
            return null;
        }
        SqlType result =
                definition.result().type().hasDomain()
                        ? definition.result().in(catalog)
                        : call.type();
        return definition.options().settings().isEmpty()
                        && !(definition.kind() == RoutineDef.Kind.PROCEDURE
                                && definition.options().securityDefiner())
                ? body.run(frame, result)
                : withSettings(frame.runner, () -> body.run(frame, result));
    }

    @SuppressWarnings("ReferenceEquality") // A definition's identity is its version.
    @Nullable RowValue fire(
            StatementRunner caller,
            TriggerCall trigger,
            @Nullable RowValue oldRow,
            @Nullable RowValue newRow) {
        if (triggerTable != trigger.table()) {
            triggerTable = trigger.table();
            triggerRow = triggerTable.rowType();
        }
        Frame frame = frame(caller);
        PlBody code = (PlBody) body;
        return definition.options().settings().isEmpty()
                ? code.fire(frame, trigger, triggerRow, oldRow, newRow)
                : (RowValue)
                        withSettings(
                                frame.runner,
                                () -> code.fire(frame, trigger, triggerRow, oldRow, newRow));
    }

    /** See {@link RoutineRunner#isSelfContained}. */
    @SuppressWarnings("ReferenceEquality") // A catalog's identity is its version.
    boolean isSelfContained(Catalog catalog) {
        if (judged != catalog) {
            selfContained = !TableReach.isPossible(definition, catalog);
            judged = catalog;
        }
        return selfContained;
    }

    /** Runs the body of a DO. */
    void run(StatementRunner runner) {
        body.run(new Frame(runner, body.slots()), SqlType.TEXT);
    }

    /** See {@link EvalContext#routineExpression}. */
    @Nullable Expr expression(Expr.Call call, Catalog catalog, Settings settings) {
        Fragment query = body.onlyQuery();
        if (query == null) {
            return null;
        }
        List<SqlType> types =
                call.arguments().stream().map(argument -> argument.type().unbounded()).toList();
        Inlined known = inlined;
        if (known == null
                || known.catalog != catalog
                || !known.settings.equals(settings)
                || !known.arguments.equals(types)) {
            BindContext binding =
                    new BindContext(catalog, settingsWithin(settings), List.of(), notice -> {});
            known =
                    new Inlined(
                            catalog,
                            settings,
                            types,
                            Optional.ofNullable(
                                    InlineExpression.of(
                                            definition, query, body.slots(), call, binding)));
            inlined = known;
        }
        return known.expr.orElse(null);
    }

    private Frame frame(StatementRunner caller) {
        return new Frame(
                definition.kind() == RoutineDef.Kind.PROCEDURE
                        ? caller
                        : caller.forFunction(
                                definition.options().volatility()
                                        == SqlFunction.Volatility.VOLATILE),
                body.slots());
    }

    private SqlType typeOf(int slot, Expr.Call call, Catalog catalog) {
        RoutineDef.Parameter parameter = definition.parameters().get(slot);
        if (!parameter.type().isPolymorphic()
                && parameter.type().pseudo() != RoutineType.Pseudo.RECORD) {
            return parameter.type().in(catalog);
        }
        if (arguments[slot] >= 0) {
            return call.arguments().get(arguments[slot]).type().unbounded();
        }
        return definition.returnsOutputs()
                ? call.type()
                        .fieldType(
                                (int)
                                        definition.parameters().stream()
                                                .limit(slot)
                                                .filter(each -> each.mode().isOutput())
                                                .count())
                : call.type();
    }

    private Settings settingsWithin(Settings caller) {
        Settings own = ownSettings;
        if (own == null || !caller.equals(callerSettings)) {
            own = caller;
            for (RoutineOptions.Setting setting : definition.options().settings()) {
                own = own.with(setting.name(), setting.value());
            }
            callerSettings = caller;
            ownSettings = own;
        }
        return own;
    }

    /** Only the parameters of the SET clauses get their old values back. */
    private @Nullable Object withSettings(StatementRunner runner, Supplier<@Nullable Object> work) {
        SessionState session = runner.transaction().context().session();
        Settings before = session.settings();
        Settings own = settingsWithin(before);
        session.setSettings(own);
        runner.hold();
        try {
            return work.get();
        } finally {
            runner.release();
            Settings after = session.settings();
            if (after.equals(own)) {
                after = before;
            } else {
                for (RoutineOptions.Setting setting : definition.options().settings()) {
                    after = after.with(setting.name(), before.show(setting.name()));
                }
            }
            session.setSettings(after);
        }
    }
}
