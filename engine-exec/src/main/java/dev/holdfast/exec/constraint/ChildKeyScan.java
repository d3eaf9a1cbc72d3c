package dev.holdfast.exec.constraint;

import dev.holdfast.core.page.Latch;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.table.TableScan;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.TableAccess;
import dev.holdfast.exec.expr.eval.KeyAdapter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.roaringbitmap.RoaringBitmap;

/**
 * Finds children by reading the whole table. It serves the few pairs of types for which a parent's
 * key does not tell its children's: a CHAR parent has VARCHAR children with any trailing spaces,
 * many integers round to one float, and two local times may be one instant.
 */
final class ChildKeyScan {
    private final TableAccess tables;
    private final Index index;
    private final IndexProbe probe;
    private final KeyAdapter toParent;
    private final Batch keys;
    private final Batch oneKey;

    /** {@code parentTypes} are in the order of the child's index. */
    ChildKeyScan(Index index, List<SqlType> parentTypes, TableAccess tables, Arena arena) {
        this.tables = tables;
        this.index = index;
        this.probe = index.probe(tables.transaction(), arena);
        this.toParent = new KeyAdapter(parentTypes, tables.zone(), arena);
        this.keys = index.table().newBatch(index.key().columns()::contains, arena);
        this.oneKey = index.table().newBatch(index.key().columns()::contains, arena);
    }

    static boolean isNeeded(SqlType parent, SqlType child) {
        return parent.kind() != child.kind()
                && (parent.layout().isFloat()
                        || parent.kind() == TypeKind.TIMESTAMPTZ
                        || parent.kind() == TypeKind.INTERVAL
                        || parent.kind() == TypeKind.CHAR
                        || child.kind() == TypeKind.CHAR);
    }

    /** As {@link IndexProbe#find}, for keys of the parent's types. */
    void find(Vector[] parents, int count, IndexProbe.Visitor visitor) {
        long[] hashes = new long[Math.max(count, Batch.DEFAULT_ROWS)];
        Keys.hash(parents, count, 0, hashes);
        Map<Long, List<Integer>> byHash = new HashMap<>();
        for (int position = 0; position < count; position++) {
            byHash.computeIfAbsent(hashes[position], hash -> new ArrayList<>()).add(position);
        }
        Table table = index.table();
        TableScan scan = new TableScan(table, null, List.of());
        RoaringBitmap visited = new RoaringBitmap();
        int[] rows = new int[Batch.DEFAULT_ROWS];
        for (int size = 1; size > 0; ) {
            tables.checkInterrupts();
            // No snapshot keeps another transaction's rows from being purged, so the latch must.
            try (Latch held = table.latch().hold()) {
                size = scan.next(rows);
                Vector[] wanted =
                        toParent.adapt(index.key().of(table.read(null, rows, size, keys)), size);
                Keys.hash(wanted, size, 0, hashes);
                for (int i = 0; i < size; i++) {
                    boolean open = !visited.contains(rows[i]) && !toParent.matchesNothing(i);
                    for (int position :
                            open ? byHash.getOrDefault(hashes[i], List.of()) : List.<Integer>of()) {
                        if (Keys.equal(parents, position, wanted, i)) {
                            visitAllLike(rows[i], position, visited, visitor);
                        }
                    }
                }
            }
        }
    }

    private void visitAllLike(
            int child, int position, RoaringBitmap visited, IndexProbe.Visitor visitor) {
        probe.find(
                index.key().of(index.table().read(null, new int[] {child}, 1, oneKey)),
                1,
                false,
                (only, row, status) -> {
                    visited.add(row);
                    return visitor.visit(position, row, status);
                });
    }
}
