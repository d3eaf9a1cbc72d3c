package dev.holdfast.sql.session;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Query;
import dev.holdfast.exec.context.setting.Settings;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.CopySyntax;
import dev.holdfast.sql.ast.CursorSyntax;
import dev.holdfast.sql.ast.DdlSyntax;
import dev.holdfast.sql.ast.DiscardSyntax;
import dev.holdfast.sql.ast.InvokeSyntax;
import dev.holdfast.sql.ast.MaintenanceSyntax;
import dev.holdfast.sql.ast.ObjectSyntax;
import dev.holdfast.sql.ast.PrepareSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Requirement;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.bind.Binder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.copy.CopyBinder;
import dev.holdfast.sql.ddl.Ddl;
import dev.holdfast.sql.ddl.table.ExactChecks;
import dev.holdfast.sql.parse.Parser;
import dev.holdfast.sql.routine.frame.BoundCall;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A parsed statement of one session, with the command that it was last bound to. */
public final class Prepared {
    /**
     * It has a signature if it was bound to be described. Values of the inferred types then fit it
     * too.
     */
    private record Bound(
            Catalog catalog,
            Settings settings,
            List<SqlType> given,
            List<SqlType> inferred,
            Command command,
            @Nullable Signature signature) {
        @SuppressWarnings("ReferenceEquality") // It is only the quick way to the answer.
        boolean isCurrent(Catalog now, Settings inForce) {
            return catalog == now && (settings == inForce || settings.equals(inForce));
        }
    }

    private final String text;
    private final Statement statement;
    private final int parameterCount;
    private List<Requirement> requirements = List.of();
    private @Nullable Bound bound;

    /** What {@link #returning} gave last. It is kept because it keeps its own bound command. */
    private @Nullable Prepared withReturning;

    private List<QuerySyntax.Item> returningItems = List.of();

    private Prepared(String text, Statement statement, int parameterCount) {
        this.text = text;
        this.statement = statement;
        this.parameterCount = parameterCount;
    }

    /**
     * The statements of a text. With {@code questionMarks}, {@code ?} is a parameter, as in JDBC.
     */
    public static List<Prepared> parse(String sql, boolean questionMarks) {
        Parser.Parsed parsed = Parser.parse(sql, questionMarks);
        List<Prepared> all = new ArrayList<>();
        for (int i = 0; i < parsed.statements().size(); i++) {
            Prepared prepared =
                    new Prepared(sql, parsed.statements().get(i), parsed.parameterCount());
            prepared.requirements = parsed.requirements().get(i);
            all.add(prepared);
        }
        return List.copyOf(all);
    }

    /** A statement that was built rather than parsed. It has no parameters. */
    public static Prepared of(Statement statement) {
        return new Prepared("", statement, 0);
    }

    static Prepared of(Statement statement, int parameterCount) {
        return new Prepared("", statement, parameterCount);
    }

    public Statement statement() {
        return statement;
    }

    /** The whole text that it was parsed from, which may hold other statements too. */
    public String text() {
        return text;
    }

    public int parameterCount() {
        return parameterCount;
    }

    /** Whether it is a query, or a change of rows. */
    public boolean readsOrChangesRows() {
        return statement instanceof QuerySyntax || StatementDescription.changesRows(this);
    }

    public boolean endsTransaction() {
        return statement instanceof TransactionSyntax.Commit
                || statement instanceof TransactionSyntax.Rollback;
    }

    /** Whether it cannot run inside a transaction block, as VACUUM cannot. */
    public boolean needsOwnTransaction() {
        for (Requirement requirement : requirements) {
            if (requirement instanceof Requirement.OutsideTransaction) {
                return true;
            }
        }
        return (statement instanceof MaintenanceSyntax
                        && !(statement instanceof MaintenanceSyntax.Checkpoint))
                || (statement instanceof DiscardSyntax discard
                        && discard.target() == DiscardSyntax.Target.ALL);
    }

    /** A statement within this one, with the same parameters. */
    public Prepared part(Statement inner) {
        return new Prepared(text, inner, parameterCount);
    }

    /** The same statement, with a RETURNING list if it is a change that has none. */
    public Prepared returning(List<QuerySyntax.Item> items) {
        if (withReturning == null || !items.equals(returningItems)) {
            withReturning =
                    new Prepared(
                            text, ChangeSyntax.withReturning(statement, items), parameterCount);
            returningItems = items;
        }
        return withReturning;
    }

    Command.Source with(List<Argument> arguments, Settings settings, Consumer<String> notices) {
        if (arguments.size() != parameterCount) {
            throw SqlState.UNDEFINED_PARAMETER.error(
                    "the statement has "
                            + parameterCount
                            + " parameters, but "
                            + arguments.size()
                            + " values were given");
        }
        return new Command.Source() {
            @Override
            public Command bind(Catalog catalog) {
                if (bound == null
                        || !bound.isCurrent(catalog, settings)
                        || !fits(arguments, bound)) {
                    List<SqlType> given = arguments.stream().map(Argument::type).toList();
                    BindContext binding = new BindContext(catalog, settings, given, notices);
                    Command command = checked(command(statement, binding), requirements, binding);
                    bound =
                            new Bound(
                                    catalog,
                                    settings,
                                    given,
                                    binding.parameterTypes(),
                                    command,
                                    null);
                }
                return bound.command;
            }

            @Override
            public List<@Nullable Object> parameters() {
                List<SqlType> types = Objects.requireNonNull(bound).inferred;
                @Nullable Object[] values = new Object[arguments.size()];
                for (int i = 0; i < values.length; i++) {
                    values[i] = arguments.get(i).valueAs(types.get(i), settings.zone());
                }
                return Arrays.asList(values);
            }
        };
    }

    /** Binds it, and keeps the command for the run that is likely to follow. */
    Signature describe(
            Catalog catalog, Settings settings, List<SqlType> declared, Consumer<String> notices) {
        if (bound != null
                && bound.signature != null
                && bound.isCurrent(catalog, settings)
                && (declared.equals(bound.inferred) || declared.equals(bound.given))) {
            return bound.signature;
        }
        if (statement instanceof CursorSyntax.Declare cursor) {
            return new Signature(
                    part(cursor.query())
                            .describe(catalog, settings, declared, notices)
                            .parameterTypes(),
                    null,
                    false);
        }
        if (statement instanceof PrepareSyntax
                || statement instanceof MaintenanceSyntax
                || statement instanceof CopySyntax
                || statement instanceof CursorSyntax
                || statement instanceof DiscardSyntax
                || statement instanceof InvokeSyntax.Do) {
            return new Signature(declared, null, false);
        }
        BindContext binding = new BindContext(catalog, settings, declared, notices);
        binding.inferAsPostgres(statement instanceof InvokeSyntax.CallProcedure);
        Command command = command(statement, binding);
        // DDL is bound as it runs, but the types of its query's parameters are needed now.
        QuerySyntax source = parameterCount > 0 ? ObjectSyntax.queryOf(statement) : null;
        if (source != null) {
            Binder.bind(source, binding);
        }
        Signature signature =
                new Signature(
                        binding.parameterTypes(),
                        ResultColumns.of(statement, command),
                        command instanceof Query query && !query.writes());
        bound =
                new Bound(
                        catalog,
                        settings,
                        declared,
                        signature.parameterTypes(),
                        checked(command, requirements, binding),
                        signature);
        return signature;
    }

    static Command checked(Command command, List<Requirement> requirements, BindContext binding) {
        return !requirements.isEmpty() && binding.isExact()
                ? ExactChecks.before(command, requirements, binding)
                : command;
    }

    static Command command(Statement statement, BindContext binding) {
        if (statement instanceof InvokeSyntax.CallProcedure procedure) {
            return BoundCall.of(procedure.call(), binding);
        }
        if (statement instanceof TransactionSyntax setting) {
            return context -> SettingCommands.run(setting, context);
        }
        if (statement instanceof DdlSyntax ddl) {
            return context -> Ddl.run(ddl, binding, context);
        }
        if (statement instanceof PrepareSyntax) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "PREPARE, EXECUTE and DEALLOCATE of a named statement are not supported in a routine");
        }
        if (statement instanceof CursorSyntax) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "DECLARE, FETCH, MOVE and CLOSE are supported only through the listener");
        } else if (statement instanceof DiscardSyntax) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("DISCARD is not supported in a routine");
        }
        return statement instanceof CopySyntax copy
                ? new CopyBinder(binding).statement(copy)
                : Binder.bind(statement, binding);
    }

    /** An untyped NULL fits any command, so a column that is sometimes NULL causes no binding. */
    private static boolean fits(List<Argument> arguments, Bound bound) {
        for (int i = 0; i < arguments.size(); i++) {
            Argument argument = arguments.get(i);
            if (!argument.type().equals(bound.given.get(i))
                    && !(bound.signature != null && argument.type().equals(bound.inferred.get(i)))
                    && !(argument.value() == null && argument.type().kind() == TypeKind.UNKNOWN)) {
                return false;
            }
        }
        return true;
    }
}
