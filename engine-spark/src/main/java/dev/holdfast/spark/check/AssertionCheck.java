package dev.holdfast.spark.check;

import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.assertion.AssertionPlan;
import dev.holdfast.exec.assertion.AssertionShares;
import dev.holdfast.exec.assertion.AssertionViolations;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.load.reject.RowMap;
import dev.holdfast.exec.write.RowPlacer;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.exec.write.WritePipeline;
import dev.holdfast.spark.input.CheckInput;
import dev.holdfast.spark.input.Split;
import dev.holdfast.spark.input.SplitBatch;
import dev.holdfast.spark.shuffle.ChunkSpool;
import dev.holdfast.spark.shuffle.Cluster;
import dev.holdfast.spark.shuffle.Exchange;
import dev.holdfast.spark.shuffle.Message;
import dev.holdfast.spark.task.TaskSetup;
import dev.holdfast.sql.load.AssertionJudge;
import dev.holdfast.sql.report.Finding;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.spark.api.java.JavaRDD;

/**
 * Judges one assertion over the good rows. The columns that it reads are shuffled by its key. Each
 * share stores its rows in its own copy of the database, and runs the assertion's query there.
 */
final class AssertionCheck implements Serializable {
    /** A task stores this many times as many rows as it would hold on the heap. */
    private static final int STORED_PER_HELD = 10;

    private static final int CHUNK_BYTES = 1 << 20;

    private final int assertion;
    private final int shares;
    private final TaskSetup setup;

    /** By the OID of each table with input, the ids of the columns that go. */
    private final Map<Integer, BitSet> columns = new HashMap<>();

    AssertionCheck(
            AssertionDef definition,
            CheckInput input,
            Cluster cluster,
            TaskSetup setup,
            WriteContext driver) {
        AssertionPlan plan = driver.assertions().planOf(definition, driver.catalog());
        long rows = 0;
        for (int table : plan.tables()) {
            if (input.rowsOf(table) > 0) {
                rows += input.rowsOf(table);
                columns.put(
                        table,
                        AssertionColumns.of(plan, driver.catalog().table(table), driver.catalog()));
            }
        }
        this.assertion = definition.oid();
        this.shares = cluster.shares(rows, (long) STORED_PER_HELD * cluster.limits().taskRows());
        this.setup = setup;
    }

    /** Returns chunks of {@link AssertionFinding}s, whose heads are empty. */
    JavaRDD<byte[][]> run(GoodRows good) {
        JavaRDD<byte[][]> routed =
                good.read(columns.keySet(), (split, context) -> new Router(split, context));
        return Exchange.inShares(
                Exchange.send(
                        routed,
                        (chunk, out) ->
                                out.toShare(ByteBuffer.wrap(chunk[0]).getInt(), 0, chunk[1])),
                shares,
                (share, messages) -> setup.run(context -> judge(share, messages, context)));
    }

    private AssertionPlan planIn(WriteContext context) {
        return context.assertions()
                .planOf((AssertionDef) context.catalog().get(assertion), context.catalog());
    }

    private Iterator<byte[][]> judge(int share, List<Message> messages, WriteContext context) {
        Map<Integer, StoredRows> tables = new HashMap<>();
        for (Message message : messages) {
            for (ByteReader in = new ByteReader(message.body()); in.hasMore(); ) {
                tables.computeIfAbsent(
                                in.readInt(),
                                oid -> new StoredRows(context.catalog().table(oid), context))
                        .add(in);
            }
        }
        AssertionPlan plan = planIn(context);
        ChunkSpool chunks = new ChunkSpool();
        ByteWriter[] out = {new ByteWriter()};
        try (QueryContext latest = new QueryContext(context.tables().latest(), List.of())) {
            AssertionViolations violations =
                    new AssertionShares(plan, shares, latest).violationsOf(share);
            violations.forEach(
                    latest,
                    Long.MAX_VALUE,
                    row -> {
                        Finding finding =
                                AssertionJudge.finding(
                                        plan.assertion(), violations, row, null, context.catalog());
                        int table = row.table() == null ? 0 : row.table().oid();
                        StoredRows stored = tables.get(table);
                        new AssertionFinding(
                                        finding.rule(),
                                        finding.table(),
                                        table,
                                        stored == null ? 0 : stored.lineOf(row.rowId()),
                                        finding.error())
                                .writeTo(out[0]);
                        if (out[0].size() >= CHUNK_BYTES) {
                            chunks.add(new byte[0], out[0].toBytes());
                            out[0] = new ByteWriter();
                        }
                    });
        }
        chunks.add(new byte[0], out[0].toBytes());
        return chunks.drain();
    }

    /** Makes chunks of a split's good rows, each with the number of its share for a head. */
    private final class Router implements GoodRows.Consumer<byte[][]> {
        private final Split split;
        private final TableDef table;
        private final BitSet sent;
        private final Arena arena;
        private final AssertionShares router;
        private final Batch good;
        private final Batch ofShare;
        private final Map<Integer, ByteWriter> open = new TreeMap<>();
        private final ChunkSpool chunks = new ChunkSpool();
        private long openBytes;

        Router(Split split, WriteContext context) {
            this.split = split;
            this.table = context.catalog().table(split.table());
            this.sent = Objects.requireNonNull(columns.get(table.oid()));
            this.arena = context.arena();
            this.router = new AssertionShares(planIn(context), shares, context);
            this.good = new Batch(table.width());
            this.ofShare = new Batch(table.width());
        }

        @Override
        public void accept(SplitBatch batch, int[] indexes) {
            if (indexes.length == 0) {
                return;
            }
            Map<Integer, BitSet> routes = new TreeMap<>();
            router.route(
                    table,
                    good.gather(batch.rows(), indexes, indexes.length, arena),
                    (index, share) ->
                            routes.computeIfAbsent(share, first -> new BitSet()).set(index));
            Batch needed = new Batch(table.width());
            sent.stream().forEach(id -> needed.put(id, good.column(id)));
            routes.forEach(
                    (share, route) -> {
                        int[] chosen = route.stream().toArray();
                        ofShare.gather(needed, chosen, chosen.length, arena);
                        ByteWriter out = open.computeIfAbsent(share, first -> new ByteWriter());
                        openBytes -= out.size();
                        out.writeInt(table.oid());
                        out.writeLong(split.linesBefore());
                        out.writeInts(
                                Arrays.stream(chosen)
                                        .map(index -> batch.lines()[indexes[index]])
                                        .toArray(),
                                chosen.length);
                        sent.stream()
                                .forEach(id -> out.writeVector(ofShare.column(id), chosen.length));
                        openBytes += out.size();
                    });
            if (openBytes >= 16L * CHUNK_BYTES) {
                flush();
            }
        }

        @Override
        public Iterator<byte[][]> finish() {
            flush();
            return chunks.drain();
        }

        private void flush() {
            open.forEach(
                    (share, out) ->
                            chunks.add(
                                    ByteBuffer.allocate(Integer.BYTES).putInt(share).array(),
                                    out.toBytes()));
            open.clear();
            openBytes = 0;
        }
    }

    /** Stores the rows of one table as they are. The columns that were not sent are NULL. */
    private final class StoredRows {
        private final TableDef table;
        private final WriteContext context;
        private final RowPlacer placer;

        /** The two halves of each row's line. */
        private final RowMap high = new RowMap();

        private final RowMap low = new RowMap();

        StoredRows(TableDef table, WriteContext context) {
            context.tables().lockRows(table);
            this.table = table;
            this.context = context;
            this.placer = WritePipeline.forInsert(context, table, List.of(), List.of()).placer();
        }

        void add(ByteReader in) {
            long linesBefore = in.readLong();
            int[] lines = in.readInts();
            BitSet sent = Objects.requireNonNull(columns.get(table.oid()));
            try (Arena arena = context.newArena()) {
                Batch rows = new Batch(table.width()).resize(lines.length);
                for (ColumnDef column : table.storedColumns()) {
                    if (sent.get(column.id())) {
                        rows.put(column.id(), in.readVector(lines.length, arena));
                    } else {
                        rows.put(column.id(), arena.vector(column.type()));
                        rows.column(column.id()).fill(0, lines.length, null);
                    }
                }
                placer.store(rows);
            }
            for (int index = 0; index < lines.length; index++) {
                long line = linesBefore + lines[index];
                high.put(placer.rowIds()[index], (int) (line >>> Integer.SIZE));
                low.put(placer.rowIds()[index], (int) line);
            }
        }

        long lineOf(int row) {
            return ((long) high.get(row) << Integer.SIZE) | Integer.toUnsignedLong(low.get(row));
        }
    }
}
