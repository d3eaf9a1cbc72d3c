package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.write.BeforeTriggers;
import dev.holdfast.exec.write.StatementTriggers;
import dev.holdfast.exec.write.TriggerCollector;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Loads tables, parents first, and rejects the rows that break a rule. Deferrable rules are checked
 * at once.
 *
 * <p>A trigger's verdict on a row may depend on the others. So if it refuses some, the load is
 * undone and made again without them, until it refuses none.
 *
 * @param sources at most one for a table
 * @param limit the load fails if it rejects more rows than this
 */
public record RejectingLoad(List<Source> sources, long limit, LoadListener listener)
        implements Command {
    /** How often a load is made before triggers that keep refusing more rows fail it. */
    private static final int MOST_ROUNDS = 32;

    /**
     * The rows for one table.
     *
     * @param places says in words where the row with some {@link InputBatch#line} lies
     * @param leftOut how many more rows count as accepted, being known to be good and to bear on
     *     none of these
     * @param upsertKey if it is given, a row updates the stored one that has the same value of this
     *     key. Every source of a load has one, or none has.
     * @param partitions gives for a line the window on the partition in which its row must lie, if
     *     any
     */
    public record Source(
            TableDef table,
            RowReader.Opener rows,
            LongFunction<String> places,
            long leftOut,
            @Nullable IndexDef upsertKey,
            @Nullable LongFunction<@Nullable TableDef> partitions) {
        public Source(
                TableDef table, RowReader.Opener rows, LongFunction<String> places, long leftOut) {
            this(table, rows, places, leftOut, null, null);
        }

        public Source(TableDef table, RowReader.Opener rows, LongFunction<String> places) {
            this(table, rows, places, 0);
        }

        public Source(TableDef table, RowReader.Opener rows) {
            this(table, rows, line -> "line " + line);
        }
    }

    /** Lines are kept as ints. */
    public static void requireLinesFit(InputBatch input) {
        if (input.line(input.values().size() - 1) > Integer.MAX_VALUE) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                    "a load that rejects rows cannot read more than "
                            + Integer.MAX_VALUE
                            + " lines");
        }
    }

    @Override
    public Result run(WriteContext context) {
        context.tables().requireWritable("COPY FROM");
        sources.forEach(source -> context.tables().lockRows(source.table()));
        sources.forEach(source -> beginStatement(source, context));
        TriggerRejections triggerRejections = new TriggerRejections(context);
        if (sources.stream().noneMatch(source -> hasTriggers(source, context))) {
            return report(load(sources, triggerRejections, listener::advanced, context), context);
        }
        List<Source> recorded =
                sources.stream()
                        .map(
                                source ->
                                        new Source(
                                                source.table(),
                                                new ReplayableSource(
                                                        source,
                                                        listener.wantsFields(),
                                                        context.arena()),
                                                source.places(),
                                                source.leftOut(),
                                                source.upsertKey(),
                                                source.partitions()))
                        .toList();
        for (int round = 0; round < MOST_ROUNDS; round++) {
            Transaction.Savepoint start = context.transaction().savepoint();
            try (WriteContext attempt = new WriteContext(context, context.newArena())) {
                List<TableLoad> loads =
                        load(
                                recorded,
                                triggerRejections,
                                round == 0 ? listener::advanced : rows -> {},
                                attempt);
                if (!triggerRejections.collect(loads, start, attempt)) {
                    return report(loads, attempt);
                }
            }
            context.transaction().rollbackTo(start);
            if (isUpsert()) {
                context.endOfStatement().forget();
            }
        }
        throw SqlState.STATEMENT_TOO_COMPLEX
                .error(
                        "constraint triggers still refuse rows after "
                                + MOST_ROUNDS
                                + " attempts at the load")
                .withHint(
                        "Each attempt leaves out the rows that were refused before. Have the trigger refuse those that depend on them at once.");
    }

    private static void beginStatement(Source source, WriteContext context) {
        TableDef table = source.table();
        BitSet all = new BitSet();
        all.set(0, table.width());
        if (source.upsertKey() != null
                && (BeforeTriggers.of(context, table, TriggerRule.Event.INSERT, all) != null
                        || BeforeTriggers.of(context, table, TriggerRule.Event.UPDATE, all)
                                != null)) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error(
                            "a load that upserts into \""
                                    + table.name()
                                    + "\", which has a BEFORE row trigger, is not supported")
                    .withHint("Load into another table, and use INSERT ... ON CONFLICT or MERGE.");
        }
        StatementTriggers.begin(context, table, TriggerRule.Event.INSERT, all);
        if (source.upsertKey() != null) {
            StatementTriggers.begin(context, table, TriggerRule.Event.UPDATE, all);
        }
    }

    private boolean isUpsert() {
        return sources.stream().anyMatch(source -> source.upsertKey() != null);
    }

    private static boolean hasTriggers(Source source, WriteContext context) {
        BitSet all = new BitSet();
        all.set(0, source.table().width());
        return TriggerCollector.ofInserts(context, source.table()) != null
                || (source.upsertKey() != null
                        && TriggerCollector.ofUpdates(context, source.table(), all) != null);
    }

    private List<TableLoad> load(
            List<Source> inputs,
            TriggerRejections triggerRejections,
            IntConsumer progress,
            WriteContext context) {
        List<TableLoad> loads = new ArrayList<>();
        for (List<Source> group : LoadOrder.groups(inputs)) {
            boolean cyclic = LoadOrder.isCyclic(group);
            List<TableInsert> members = new ArrayList<>();
            UpsertGroup upserts = isUpsert() ? new UpsertGroup(group, context) : null;
            for (Source source : group) {
                try (RowReader input =
                        source.rows()
                                .open(upserts == null ? context : OmittedValues.marking(context))) {
                    boolean withFields = listener.wantsFields();
                    TableLoad load;
                    if (upserts != null) {
                        load = upserts.add(source, input, withFields, triggerRejections);
                    } else {
                        members.add(
                                new TableInsert(
                                        source,
                                        input,
                                        cyclic,
                                        withFields,
                                        triggerRejections,
                                        context));
                        load = members.get(members.size() - 1);
                    }
                    loads.add(load);
                    read(input, load, loads, progress);
                }
            }
            if (upserts != null) {
                upserts.settle();
            } else if (cyclic) {
                TableInsert.settleTogether(members, context);
            }
            requireWithinLimit(loads);
        }
        return loads;
    }

    private Result report(List<TableLoad> loads, WriteContext context) {
        boolean rejects = loads.stream().anyMatch(load -> load.counts().rejected() > 0);
        if (rejects) {
            context.transactionContext().requireCurrentReads();
        }
        listener.counted(loads.stream().map(TableLoad::counts).toList());
        if (rejects) {
            new RejectionExplainer(loads, listener, context).tell();
        }
        if (!context.catalog().assertions().isEmpty()) {
            loads.forEach(load -> listener.stored(load.table, load.lines::get));
        }
        return new Result(
                "COPY", loads.stream().mapToLong(load -> load.counts().accepted()).sum(), null);
    }

    private void read(
            RowReader input, TableLoad load, List<TableLoad> loads, IntConsumer progress) {
        while (true) {
            InputBatch rows;
            try {
                rows = input.next();
            } catch (SqlException e) {
                // The rows before a fault of the file may exceed the limit, and that error comes
                // first.
                if (e.state().code().startsWith("22")) {
                    load.resolvePending(false);
                    requireWithinLimit(loads);
                }
                throw e;
            }
            if (rows == null) {
                break;
            }
            load.take(input, rows);
            progress.accept(rows.values().size());
            requireWithinLimit(loads);
        }
        load.resolvePending(true);
        requireWithinLimit(loads);
    }

    private void requireWithinLimit(List<TableLoad> loads) {
        if (loads.stream().mapToLong(load -> load.counts().rejected()).sum() > limit) {
            throw SqlState.INTEGRITY_CONSTRAINT_VIOLATION.error(
                    "rejected more than REJECT_LIMIT (" + limit + ") rows");
        }
    }
}
