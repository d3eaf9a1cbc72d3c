package dev.holdfast.exec.context;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.VectorPool;
import dev.holdfast.exec.context.setting.Settings;
import dev.holdfast.exec.expr.eval.Interpreter;
import dev.holdfast.exec.expr.function.AdvisoryLocking;
import dev.holdfast.exec.expr.function.FixedArray;
import dev.holdfast.exec.expr.function.Sequences;
import dev.holdfast.exec.io.ReadContext;
import java.time.ZoneId;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the operators and expressions of one run of a statement share: its parameters, its buffers
 * and its way to the tables.
 */
public class QueryContext implements ReadContext, AutoCloseable {
    private final TableAccess tables;
    private final Arena arena;
    private final SubqueryState subqueries;

    /** These change when a command that was kept open runs again. */
    private List<@Nullable Object> parameters;

    private long startTime;

    /**
     * By identity, since comparing expressions would cost as much as their arrays. It is replaced
     * and never changed, so that threads may share it.
     */
    private volatile @Nullable IdentityHashMap<Expr, FixedArray> fixedArrays;

    /** Takes over the snapshot of {@code tables}, and lets go of it when it is closed. */
    @SuppressWarnings("this-escape") // The state only keeps the reference.
    public QueryContext(TableAccess tables, List<@Nullable Object> parameters) {
        this.tables = tables;
        this.parameters = parameters;
        this.arena = tables.newArena();
        this.startTime = tables.owner.session().now();
        this.subqueries = new SubqueryState(this);
        arena.onClose(tables::pause);
    }

    /** A part of the same statement, whose buffers go to {@code arena}. */
    protected QueryContext(QueryContext outer, Arena arena, SubqueryState subqueries) {
        this.tables = outer.tables;
        this.parameters = outer.parameters;
        this.startTime = outer.startTime;
        this.arena = arena;
        this.subqueries = subqueries;
    }

    private QueryContext(QueryContext caller, List<@Nullable Object> parameters) {
        this.tables = caller.tables;
        this.parameters = parameters;
        this.startTime = caller.startTime;
        this.arena = tables.newArena();
        this.subqueries = new SubqueryState(this);
    }

    /** The context for one run of a subquery, which the caller closes. */
    public final QueryContext forSubquery(List<@Nullable Object> arguments) {
        return new QueryContext(this, newArena(), subqueries.with(arguments));
    }

    /**
     * The context for a query of a routine that sees what this statement sees. The caller closes
     * it.
     */
    public final QueryContext forRoutine(List<@Nullable Object> values) {
        return new QueryContext(this, values);
    }

    /** Becomes a new run of the same command, which was bound to the same catalog. */
    public final void resume(List<@Nullable Object> newParameters, WriteConflictHandler conflicts) {
        parameters = newParameters;
        fixedArrays = null;
        startTime = tables.owner.session().now();
        tables.resume(conflicts);
    }

    public final TableAccess tables() {
        return tables;
    }

    public final Transaction transaction() {
        return tables.transaction();
    }

    public final SubqueryState subqueries() {
        return subqueries;
    }

    /** An arena for a shorter piece of work, which the caller closes. */
    public final Arena newArena() {
        return tables.newArena();
    }

    @Override
    public final Arena arena() {
        return arena;
    }

    @Override
    public final VectorPool vectors() {
        return tables.owner.store().vectors();
    }

    @Override
    public final void checkInterrupts() {
        tables.checkInterrupts();
    }

    @Override
    public final Catalog catalog() {
        return tables.catalog();
    }

    @Override
    public final ZoneId zone() {
        return tables.zone();
    }

    @Override
    public final @Nullable Object valueOf(Expr expr) {
        return Interpreter.valueOf(expr, this);
    }

    @Override
    public final FixedArray fixedArray(Expr expr) {
        IdentityHashMap<Expr, FixedArray> known = fixedArrays;
        FixedArray array = known == null ? null : known.get(expr);
        if (array == null) {
            array = ReadContext.super.fixedArray(expr);
            IdentityHashMap<Expr, FixedArray> more = new IdentityHashMap<>(2);
            if (known != null) {
                more.putAll(known);
            }
            more.put(expr, array);
            fixedArrays = more;
        }
        return array;
    }

    @Override
    public final long transactionTime() {
        return tables.owner.startTime;
    }

    @Override
    public final long statementTime() {
        return startTime;
    }

    @Override
    public final @Nullable Object parameter(int number) {
        return number < 0 ? subqueries.argument(number) : parameters.get(number);
    }

    @Override
    public final @Nullable Object subquery(
            Expr.Subquery.Body body, List<@Nullable Object> arguments) {
        return ((SubqueryState.Evaluable) body).evaluate(this, arguments);
    }

    /** Whether a routine has run a statement of its own for this one. */
    public final boolean hasCalledRoutine() {
        return tables.beforeRoutines != null;
    }

    public final RoutineRunner routines() {
        return tables.owner.routines();
    }

    @Override
    public final @Nullable Object callRoutine(Expr.Call call, @Nullable Object[] arguments) {
        if (!tables.checksRule()) {
            return routines().call(this, call, arguments);
        }
        Expr.Call outer = tables.owner.callOfAssertion;
        tables.owner.callOfAssertion = call;
        try {
            return routines().call(this, call, arguments);
        } finally {
            tables.owner.callOfAssertion = outer;
        }
    }

    @Override
    public final @Nullable Expr routineExpression(Expr.Call call) {
        return routines().expressionOf(call, catalog());
    }

    @Override
    public final @Nullable String setting(String name) {
        return tables.owner.settings().show(name);
    }

    @Override
    public final void changeSetting(String name, @Nullable String value, boolean local) {
        tables.owner.settings().set(name, value, local);
    }

    @Override
    public final Sequences sequences() {
        SessionState session = tables.owner.session();
        SessionSequences real = new SessionSequences(tables, session);
        return session.trial == null ? real : new TrialSequences(real, session.trial);
    }

    @Override
    public final void close() {
        arena.close();
    }

    @Override
    public final AdvisoryLocking advisoryLocks() {
        return tables.owner.session().advisoryLocking(transaction());
    }

    @Override
    public final List<String> searchedSchemas() {
        Settings settings = tables.owner.session().settings();
        return Stream.concat(
                        Stream.of(settings.temporarySchema(), QualifiedName.SYSTEM),
                        settings.searchPath().stream())
                .toList();
    }

    @Override
    public final String user() {
        return tables.owner.session().user();
    }

    @Override
    public final String database() {
        Login login = tables.owner.session().login();
        return login == null ? ReadContext.super.database() : login.database();
    }

    public final SessionState session() {
        return tables.owner.session();
    }

    @Override
    public final int processId() {
        Login login = tables.owner.session().login();
        return login == null ? 0 : login.processId();
    }

    @Override
    public final List<String> databases() {
        Login login = tables.owner.session().login();
        return login == null ? List.of(database()) : login.server().databases();
    }

    @Override
    public final boolean signal(int processId, boolean ends) {
        Login login = tables.owner.session().login();
        return login != null && login.server().signal(processId, ends);
    }

    @Override
    public final @Nullable Long lastValue(SequenceDef sequence) {
        return new SessionSequences(tables, tables.owner.session()).lastGiven(sequence.oid());
    }

    @Override
    public final long storedBytes(TableDef table, @Nullable Integer indexId) {
        Table stored = tables.storedForWriting(table);
        return indexId == null
                ? stored.bytes()
                : stored.indexes().stream()
                        .filter(index -> index.id() == indexId)
                        .mapToLong(Index::bytes)
                        .sum();
    }

    @Override
    public final int triggerDepth() {
        return runningTriggers().size() + tables.owner.runningActions;
    }

    /**
     * Notes that referential actions start (1) or end (-1). They count as a trigger, since in
     * PostgreSQL they are one.
     */
    public final void countActions(int change) {
        tables.owner.runningActions += change;
    }

    /** The PL/pgSQL triggers of the transaction that are running, outermost first. */
    public final List<TriggerCall> runningTriggers() {
        return tables.owner.runningTriggers;
    }

    @Override
    public final long transactionNumber() {
        return tables.owner.number();
    }

    @Override
    public final @Nullable String currentQuery() {
        return tables.owner.session().currentQuery();
    }
}
