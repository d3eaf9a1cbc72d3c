package dev.holdfast.exec.load.check;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.table.TableScan;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.expr.rule.RowEnforcer;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.RowFault;
import dev.holdfast.exec.load.files.FileScan;
import dev.holdfast.exec.load.partition.LineSet;
import dev.holdfast.exec.load.reject.LoadListener;
import dev.holdfast.exec.load.reject.RejectingLoad;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Checks each batch of one table on the thread that has read it, by the enforcers that a load uses,
 * and keeps only its keys.
 */
final class FirstPass implements FileScan.Sink, AutoCloseable {
    private record Shape(List<ColumnDef> columns, List<SqlType> types, RowAssembler assembler) {}

    private final class Worker {
        final Arena arena = context.newArena();
        final KeyCollector collector = new KeyCollector(keys, context.zone(), arena);
        // Most inputs have one shape, and the lists of one file are the same objects.
        final List<Shape> shapes = new ArrayList<>();
        int[] lines = {};
    }

    private final TableKeys keys;
    private final List<RowEnforcer> rules;
    private final LoadListener listener;
    private final WriteContext context;
    private final @Nullable Worker[] workers;

    FirstPass(TableKeys keys, int threads, LoadListener listener, WriteContext context) {
        this.keys = keys;
        this.rules = context.writeRules(keys.table);
        this.listener = listener;
        this.context = context;
        this.workers = new Worker[threads];
    }

    /**
     * Adds the keys of the rows that the table has already. Returns false if one of them cannot be
     * kept exactly.
     */
    boolean addStoredRows() {
        Table stored = context.tables().stored(keys.table);
        if (stored.estimatedRows() == 0) {
            return true;
        }
        Worker worker = worker(0);
        int[] ids = new int[Batch.DEFAULT_ROWS];
        int[] lines = new int[ids.length];
        Arrays.fill(lines, LineSet.STORED);
        Batch rows = stored.newBatch(id -> true, worker.arena);
        Snapshot snapshot = context.tables().snapshot();
        TableScan scan = new TableScan(stored, snapshot, List.of());
        for (int count = scan.next(ids); count > 0; count = scan.next(ids)) {
            worker.collector.addUniqueKeys(stored.read(snapshot, ids, count, rows), lines);
        }
        return worker.collector.contested.isEmpty();
    }

    @Override
    public boolean takes(List<ColumnDef> columns, boolean fillsDefaults) {
        return Repeatability.holdsForDefaults(keys.table, fillsDefaults ? List.of() : columns);
    }

    @Override
    public void accept(int number, List<ColumnDef> columns, List<SqlType> types, InputBatch input) {
        RejectingLoad.requireLinesFit(input);
        Worker worker = worker(number);
        int[] lines = linesOf(input, worker);
        RowAssembler assembler = assembler(worker, columns, types);
        Violations found = new Violations(context, 0);
        assembler.assign(input.values(), found);
        Batch rows = assembler.completeAndCheck(found);
        RoaringBitmap contested = worker.collector.contested;
        for (RowFault fault : input.faults()) {
            contested.add(lines[fault.index()]);
        }
        for (Violations.Group group : found.groups()) {
            for (int index : group.indexes().toArray()) {
                contested.add(lines[index]);
            }
        }
        worker.collector.add(rows, lines);
        synchronized (listener) {
            listener.advanced(rows.size());
        }
    }

    /** Completes the table's keys, and chooses the rows that are contested by themselves. */
    void finish(long lastLine) {
        LineSet chosen = new LineSet(lastLine);
        for (Worker worker : workers) {
            if (worker != null) {
                worker.collector.finish();
                worker.collector.contested.forEach((int line) -> chosen.add(line));
            }
        }
        keys.chosen = chosen;
    }

    @Override
    public void close() {
        for (Worker worker : workers) {
            if (worker != null) {
                worker.arena.close();
            }
        }
    }

    private Worker worker(int number) {
        Worker worker = workers[number];
        if (worker == null) {
            worker = new Worker();
            workers[number] = worker;
        }
        return worker;
    }

    private RowAssembler assembler(Worker worker, List<ColumnDef> columns, List<SqlType> types) {
        for (Shape shape : worker.shapes) {
            if (shape.columns.equals(columns) && shape.types.equals(types)) {
                return shape.assembler;
            }
        }
        RowAssembler assembler =
                RowAssembler.forInsert(keys.table, columns, types, rules, worker.arena);
        worker.shapes.add(new Shape(columns, types, assembler));
        return assembler;
    }

    private static int[] linesOf(InputBatch input, Worker worker) {
        int size = input.values().size();
        if (worker.lines.length < size) {
            worker.lines = new int[size];
        }
        int[] lines = worker.lines;
        int first = (int) input.line(0);
        if (input.line(size - 1) - first == size - 1) {
            for (int index = 0; index < size; index++) {
                lines[index] = first + index;
            }
        } else {
            for (int index = 0; index < size; index++) {
                lines[index] = (int) input.line(index);
            }
        }
        return lines;
    }
}
