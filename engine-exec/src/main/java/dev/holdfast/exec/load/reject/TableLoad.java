package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.constraint.KeyEnforcer;
import dev.holdfast.exec.constraint.KeyJudge;
import dev.holdfast.exec.constraint.TableRules;
import dev.holdfast.exec.expr.rule.Enforcer;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.expr.rule.RowEnforcer;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.RowFault;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.write.InputPositions;
import dev.holdfast.exec.write.KeyFeeds;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Takes the rows of one table. Those that obey the rules of a single row are stored as candidates,
 * and a {@link KeyConflictResolver} chooses among them: after each {@link PendingBatches}, or,
 * where rows may refer to rows that are still to come, at the end.
 */
final class TableLoad {
    /**
     * While more than one row in this many loses to a key, keys are tried before rows are stored,
     * so that bad rows take no room.
     */
    private static final int SCREENING_SHARE = 16;

    /**
     * A stretch with few losers lets the next be this many times as long. That bounds the room
     * which losers take when the input turns bad.
     */
    private static final int GROWTH = 16;

    /** A load of this many rows is likely to commit by a checkpoint. */
    private static final int LARGE_ROWS = 1 << 17;

    final TableDef table;
    final List<KeyRule> keyRules = new ArrayList<>();
    final RoaringBitmap candidates = new RoaringBitmap();

    /** The line of each row that this load has stored. */
    final RowMap lines = new RowMap();

    private final WriteContext context;
    private final boolean cyclic;
    private final TriggerRejections vetoes;
    private final Table stored;
    private final List<RowEnforcer> rowRules;
    private final List<String> fieldNames;
    private final RowAssembler assembler;
    private final RejectedRowStore setAside;
    private final Vector spare;
    private final Batch kept;
    private final KeyFeeds feeds;
    private @Nullable PendingBatches stretch;
    private int stretchBatches = 1;
    private RoaringBitmap rejectedAtEnd = new RoaringBitmap();
    private int[] storedAs = {};
    private boolean screening;
    private long rowCount;
    private long rejectedCount;

    TableLoad(
            TableDef table,
            RowReader input,
            boolean cyclic,
            boolean withFields,
            TriggerRejections vetoes,
            WriteContext context) {
        TableRules rules = context.rules(table);
        this.table = table;
        this.context = context;
        this.cyclic = cyclic;
        this.vetoes = vetoes;
        // Which rows are kept depends on the stored ones, so a serializable load has read them.
        this.stored = context.tables().stored(table);
        rules.foreignKeys()
                .forEach(
                        key ->
                                context.tables()
                                        .stored(context.catalog().table(key.key().parentOid())));
        this.rowRules = rules.rowRules();
        this.fieldNames = input.fieldNames();
        this.assembler = new RowAssembler(table, input.columns(), input.types(), context.arena());
        this.spare = context.arena().vector(SqlType.BOOLEAN);
        this.kept = new Batch(table.width());
        this.feeds = new KeyFeeds(context, table, new InputPositions());
        context.arena().onClose(this::dropStretch);
        for (Enforcer rule : rules.all()) {
            if (rule instanceof KeyEnforcer enforcer) {
                keyRules.add(new KeyRule(enforcer, context));
            }
        }
        this.setAside =
                new RejectedRowStore(
                        table,
                        keyRules.stream()
                                .flatMap(rule -> rule.enforcer.columns().stream())
                                .distinct()
                                .toList(),
                        withFields,
                        context);
    }

    static void settleTogether(List<TableLoad> group, WriteContext context) {
        group.forEach(TableLoad::enterKeys);
        List<RoaringBitmap> rejected = KeyConflictResolver.rejected(group, context);
        for (int i = 0; i < group.size(); i++) {
            TableLoad load = group.get(i);
            load.rejectedAtEnd = rejected.get(i);
            load.rejectedCount += load.rejectedAtEnd.getCardinality();
            load.keepAllBut(load.rejectedAtEnd);
        }
    }

    LoadCounts tally() {
        return new LoadCounts(table, fieldNames, rowCount, rejectedCount);
    }

    void forEachRejected(Consumer<RejectedRowStore.Run> action) {
        setAside.forEach(rejectedAtEnd, action);
    }

    void take(InputBatch input) {
        context.checkInterrupts();
        int size = input.values().size();
        if (input.line(size - 1) > Integer.MAX_VALUE) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                    "a load that rejects rows cannot read more than "
                            + Integer.MAX_VALUE
                            + " lines");
        }
        Map<Integer, RowErrors> charges = new HashMap<>();
        Batch rows = assemble(input, charges);
        checkRows(rows, charges);
        Violations ofHidden = new Violations(context, 0);
        assembler.addHidden(ofHidden);
        charge(ofHidden, charges, (ofRow, error) -> ofRow.addUncomputable(error, table));
        vetoes.charge(
                table, input, rows, (error, index) -> chargesOf(charges, index).errors.add(error));
        RoaringBitmap refused = new RoaringBitmap();
        charges.keySet().forEach(refused::add);
        if (screening) {
            refused.or(KeyRule.patiently(context, () -> screen(rows)));
        }
        if (cyclic) {
            setAside.addAll(input, rows, store(input, rows, refused), charges);
            if (feeds.isFull()) {
                enterKeys();
            }
        } else {
            extendStretch(input, rows, refused, charges);
        }
        rowCount += size;
        rejectedCount += refused.getCardinality();
    }

    /**
     * Settles the rows that are waiting, unless they must wait for the end of their cycle.
     *
     * @param inputComplete whether all of the input has been read, without a fault
     */
    void endStretch(boolean inputComplete) {
        PendingBatches ended = stretch;
        if (ended == null) {
            return;
        }
        RoaringBitmap losers = losers();
        keepAllBut(losers);
        rejectedCount += losers.getCardinality();
        if (inputComplete && rowCount - rejectedCount >= LARGE_ROWS) {
            // The disk and the other core take the indexes while the rejected rows are explained.
            stored.indexes().forEach(Index::writeSoon);
        }
        // The values of a discarded row stay until the commit.
        ended.setAside(losers, lines);
        screening =
                ended.screenedCount() + losers.getCardinality()
                        > ended.rowCount() / SCREENING_SHARE;
        stretchBatches = screening ? 1 : GROWTH * ended.batchCount();
        dropStretch();
    }

    private void extendStretch(
            InputBatch input, Batch rows, RoaringBitmap refused, Map<Integer, RowErrors> charges) {
        if (stretchBatches == 1) {
            storeWarily(input, rows, refused);
        } else {
            store(input, rows, refused);
        }
        PendingBatches open =
                stretch != null ? stretch : new PendingBatches(table, setAside, context);
        stretch = open;
        open.add(input, rows, refused.toArray(), charges);
        if (open.batchCount() == stretchBatches || open.isFull() || feeds.isFull()) {
            endStretch(false);
        }
    }

    private void dropStretch() {
        if (stretch != null) {
            stretch.close();
            stretch = null;
        }
    }

    private Batch assemble(InputBatch input, Map<Integer, RowErrors> charges) {
        for (RowFault fault : input.faults()) {
            chargesOf(charges, fault.index()).addUnreadable(fault.blame(table, -1), table);
        }
        Violations found = new Violations(context, 0);
        Batch rows = assembler.assemble(input.values(), found);
        charge(found, charges, (ofRow, error) -> ofRow.addUnreadable(error, table));
        return rows;
    }

    private static void charge(
            Violations found,
            Map<Integer, RowErrors> charges,
            BiConsumer<RowErrors, SqlException> add) {
        for (Violations.Group group : found.groups()) {
            for (int index : group.indexes().toArray()) {
                add.accept(chargesOf(charges, index), group.error().apply(index));
            }
        }
    }

    private void checkRows(Batch rows, Map<Integer, RowErrors> charges) {
        for (RowEnforcer rule : rowRules) {
            Violations found = new Violations(context, 0);
            rule.check(rows, spare, found);
            for (Violations.Group group : found.groups()) {
                for (int index : group.indexes().toArray()) {
                    RowErrors ofRow = chargesOf(charges, index);
                    if (ofRow.canJudge(rule.columns())) {
                        ofRow.errors.add(group.error().apply(index));
                    }
                }
            }
        }
    }

    private static RowErrors chargesOf(Map<Integer, RowErrors> charges, int index) {
        return charges.computeIfAbsent(index, first -> new RowErrors());
    }

    private RoaringBitmap screen(Batch rows) {
        RoaringBitmap broken = new RoaringBitmap();
        keyRules.forEach(rule -> rule.judge.judge(rows, KeyJudge.Witnesses.ALL, broken::add));
        return broken;
    }

    /**
     * Stores the rows that are not refused, and returns the id of each row of the batch, good until
     * the next call.
     */
    private int[] store(InputBatch input, Batch rows, RoaringBitmap refused) {
        if (storedAs.length != rows.size()) {
            storedAs = new int[rows.size()];
        }
        Arrays.fill(storedAs, 0);
        refused.forEach((int index) -> storedAs[index] = RejectedRowStore.NOT_STORED);
        if (refused.getCardinality() == rows.size()) {
            return storedAs;
        }
        int[] rowIds =
                feeds.store(
                        refused.isEmpty() ? rows : without(rows, refused),
                        cyclic ? rowCount > 0 : stretchBatches > 1);
        noteStored(input, rowIds);
        return storedAs;
    }

    /** This loop is by itself so that the JIT need not compile all of storing along with it. */
    private void noteStored(InputBatch input, int[] rowIds) {
        for (int index = 0, next = 0; index < storedAs.length; index++) {
            if (storedAs[index] != RejectedRowStore.NOT_STORED) {
                storedAs[index] = rowIds[next++];
                lines.put(storedAs[index], (int) input.line(index));
            }
        }
    }

    private Batch without(Batch rows, RoaringBitmap refused) {
        kept.resize(0);
        for (int from = (int) refused.nextAbsentValue(0), end;
                from < rows.size();
                from = (int) refused.nextAbsentValue(end)) {
            end = refused.last() < from ? rows.size() : (int) refused.nextValue(from);
            kept.append(rows, from, end - from, context.arena());
        }
        return kept;
    }

    /**
     * A deleted row takes room until the commit. So a batch with many losers is undone, and stored
     * again with them among the {@code refused}.
     */
    private void storeWarily(InputBatch input, Batch rows, RoaringBitmap refused) {
        Transaction.Savepoint start = context.transaction().savepoint();
        store(input, rows, refused);
        RoaringBitmap losers = losers();
        if (losers.getCardinality() <= rows.size() / SCREENING_SHARE) {
            return;
        }
        for (int index = 0; index < storedAs.length; index++) {
            if (losers.contains(storedAs[index])) {
                refused.add(index);
            }
        }
        context.transaction().rollbackTo(start);
        candidates.forEach((int row) -> lines.put(row, 0));
        forgetCandidates();
        store(input, rows, refused);
    }

    private void enterKeys() {
        KeyFeeds.Entered entered = feeds.enter();
        candidates.or(entered.rows());
        keyRules.forEach(rule -> rule.suspects.or(entered.suspects(rule.enforcer)));
    }

    private RoaringBitmap losers() {
        enterKeys();
        return KeyConflictResolver.rejected(List.of(this), context).get(0);
    }

    private void keepAllBut(RoaringBitmap rejected) {
        stored.writer().discard(context.transaction(), rejected);
        forgetCandidates();
    }

    private void forgetCandidates() {
        candidates.clear();
        keyRules.forEach(rule -> rule.suspects.clear());
    }
}
