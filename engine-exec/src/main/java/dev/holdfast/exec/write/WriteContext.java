package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.assertion.AssertionChecks;
import dev.holdfast.exec.constraint.RuleCache;
import dev.holdfast.exec.constraint.TableRules;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.context.TableAccess;
import dev.holdfast.exec.context.TransactionContext;
import dev.holdfast.exec.expr.rule.KeySizeEnforcer;
import dev.holdfast.exec.expr.rule.RowEnforcer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * A query's context, with the queues that a statement's writes fill: the checks and actions for its
 * end, and those for the commit.
 */
public class WriteContext extends QueryContext {
    /** What the writes of one transaction share. */
    public record Shared(
            TransactionContext transaction,
            RuleCache rules,
            DeferredChecks deferred,
            TriggerQueue triggers,
            AssertionChecks assertions) {}

    private final Shared shared;
    private final EndOfStatement endOfStatement;

    /** By table OID. Null unless the statement has several parts that write. */
    private @Nullable Map<Integer, RoaringBitmap> writtenRows;

    @SuppressWarnings("this-escape") // The queue only keeps the reference.
    public WriteContext(Shared shared, TableAccess tables, List<@Nullable Object> parameters) {
        super(tables, parameters);
        this.shared = shared;
        this.endOfStatement = new EndOfStatement(this);
    }

    /** A part of the same statement, whose buffers go to {@code arena}. */
    public WriteContext(WriteContext outer, Arena arena) {
        super(outer, arena, outer.subqueries());
        this.shared = outer.shared;
        this.endOfStatement = outer.endOfStatement;
    }

    public final TransactionContext transactionContext() {
        return shared.transaction;
    }

    public final TableRules rules(TableDef table) {
        return shared.rules.of(table);
    }

    public final EndOfStatement endOfStatement() {
        return endOfStatement;
    }

    public final DeferredChecks deferred() {
        return shared.deferred;
    }

    public final TriggerQueue triggers() {
        return shared.triggers;
    }

    public final AssertionChecks assertions() {
        return shared.assertions;
    }

    /**
     * Makes the parts of the statement tell each other which rows they write, so that none is
     * changed twice.
     */
    public final void trackWrittenRows() {
        writtenRows = new HashMap<>();
    }

    /**
     * The rows that the statement has written, for the caller to add to. Null unless they are
     * tracked.
     */
    public final @Nullable RoaringBitmap writtenRows(TableDef table) {
        return writtenRows == null
                ? null
                : writtenRows.computeIfAbsent(table.oid(), oid -> new RoaringBitmap());
    }

    /** Adds to the {@link #writtenRows}, if they are tracked. */
    public final void noteWritten(TableDef table, int[] rows, int count) {
        RoaringBitmap written = writtenRows(table);
        if (written != null) {
            written.addN(rows, 0, count);
        }
    }

    /** The rules that a write of the table checks: all but the foreign keys that are suspended. */
    public final TableRules activeRules(TableDef table) {
        TableRules all = rules(table);
        return all.foreignKeys().isEmpty()
                        || (!isReplica() && catalog().disabledOn(table.oid()).isEmpty())
                ? all
                : new TableRules(all, key -> isSuspended(table, key));
    }

    /**
     * Whether a foreign key does nothing when the table is written, because of DISABLE TRIGGER ALL
     * or {@code session_replication_role}.
     */
    public final boolean isSuspended(TableDef written, ConstraintDef constraint) {
        return isReplica() || catalog().disabledOn(written.oid()).contains(constraint.oid());
    }

    /**
     * The rules for a load that rejects rows, which promises that the rows it keeps obey them all.
     */
    public final TableRules rulesOfLoad(TableDef table) {
        TableRules all = rules(table);
        if (activeRules(table).keys().size() < all.keys().size()
                || !catalog().disabledOn(table.oid()).isEmpty()
                || (isReplica() && !catalog().referencesTo(table.oid()).isEmpty())) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE
                    .error(
                            "cannot reject rows of \""
                                    + table.name()
                                    + "\" while its foreign keys are suspended")
                    .withHint("Use ENABLE TRIGGER ALL, and reset session_replication_role.");
        }
        return all;
    }

    final boolean isReplica() {
        return shared.transaction.session().settings().isReplica();
    }

    /** The rules that each written row must obey by itself. */
    public final List<RowEnforcer> writeRules(TableDef table) {
        List<RowEnforcer> own = rules(table).writeRules();
        return shared.transaction.session().settings().isExact()
                ? Stream.concat(own.stream(), KeySizeEnforcer.of(table).stream()).toList()
                : own;
    }
}
