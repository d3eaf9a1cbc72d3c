package dev.holdfast.exec.expr.rule;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.roaringbitmap.RoaringBitmap;

/**
 * With {@code postgres_exact}, refuses a row whose text and bytes would not fit in an entry of one
 * of PostgreSQL's B-trees. It estimates PostgreSQL's compression, and counts no value of another
 * type, so it errs towards accepting.
 */
public final class KeySizeEnforcer implements RowEnforcer {
    private static final int MAX_ENTRY = 2704;
    private static final int ENTRY_HEADER = 8;
    private static final int LONGEST_UNCOMPRESSED = 506;

    // The limits of a reference to earlier bytes in PostgreSQL's compression.
    private static final int WINDOW = 4095;
    private static final int SHORTEST_MATCH = 4;
    private static final int LONGEST_SHORT_MATCH = 17;
    private static final int LONGEST_MATCH = 273;

    private final TableDef table;
    private final IndexDef index;
    private final List<Integer> columns;

    private KeySizeEnforcer(TableDef table, IndexDef index, List<Integer> columns) {
        this.table = table;
        this.index = index;
        this.columns = columns;
    }

    /** One for each B-tree of the table that has no WHERE and holds a column of text or bytes. */
    public static List<RowEnforcer> of(TableDef table) {
        List<RowEnforcer> all = new ArrayList<>();
        for (IndexDef index : table.indexes()) {
            IndexDef.Shape shape = index.shape();
            List<Integer> columns =
                    Stream.concat(
                                    shape.terms().stream()
                                            .map(IndexDef.Term::value)
                                            .filter(Expr.Column.class::isInstance)
                                            .map(term -> ((Expr.Column) term).position()),
                                    shape.included().stream())
                            .filter(id -> isString(table.column(id).type().kind()))
                            .toList();
            if (!columns.isEmpty()
                    && shape.method().equals(IndexDef.Shape.DEFAULT_METHOD)
                    && !index.isExclusion()
                    && shape.predicate() == null) {
                all.add(new KeySizeEnforcer(table, index, columns));
            }
        }
        return all;
    }

    @Override
    public String name() {
        return index.name();
    }

    @Override
    public List<Integer> columns() {
        return columns;
    }

    @Override
    public void check(Batch rows, Vector spare, Violations found) {
        RoaringBitmap oversized = new RoaringBitmap();
        for (int row = 0; row < rows.size(); row++) {
            if (entrySize(rows, row, false) > MAX_ENTRY && entrySize(rows, row, true) > MAX_ENTRY) {
                oversized.add(row);
            }
        }
        found.add(oversized, this, rows);
    }

    @Override
    public SqlException explain(OffendingRow row) {
        return SqlState.PROGRAM_LIMIT_EXCEEDED
                .error(existingRowsMessage())
                .withHint("PostgreSQL cannot index so long a value. Index a hash of it.")
                .withOffence(row.offence(table, name(), columns));
    }

    @Override
    public String existingRowsMessage() {
        return "index row size exceeds btree maximum "
                + MAX_ENTRY
                + " for index \""
                + name()
                + "\"";
    }

    private static boolean isString(TypeKind kind) {
        return kind.isText() || kind == TypeKind.BYTEA || kind == TypeKind.CITEXT;
    }

    private long entrySize(Batch rows, int row, boolean compress) {
        long size = ENTRY_HEADER;
        for (int i = 0; i < columns.size(); i++) {
            Vector values = rows.column(columns.get(i));
            if (!values.isNull(row)) {
                int length = values.length(row);
                size += length < Byte.MAX_VALUE ? 1 : Integer.BYTES;
                size +=
                        compress && length > LONGEST_UNCOMPRESSED
                                ? compressedSize(Objects.requireNonNull(values.get(row)))
                                : length;
            }
        }
        return size;
    }

    /**
     * PostgreSQL keeps the compressed form only if that saves a quarter. Counting stops once the
     * entry is too large.
     */
    private static int compressedSize(Object value) {
        byte[] bytes =
                value instanceof String text
                        ? text.getBytes(StandardCharsets.UTF_8)
                        : (byte[]) value;
        int bits = 0;
        for (int at = 0; at < bytes.length && bits <= MAX_ENTRY * Byte.SIZE; ) {
            int end = Math.min(bytes.length, at + LONGEST_MATCH);
            int longest = 0;
            for (int from = at - 1;
                    from >= Math.max(0, at - WINDOW) && longest < end - at;
                    from--) {
                int differs = Arrays.mismatch(bytes, from, from + end - at, bytes, at, end);
                longest = Math.max(longest, differs < 0 ? end - at : differs);
            }
            bits +=
                    1
                            + Byte.SIZE
                                    * (longest < SHORTEST_MATCH
                                            ? 1
                                            : longest <= LONGEST_SHORT_MATCH ? 2 : 3);
            at += longest < SHORTEST_MATCH ? 1 : longest;
        }
        int size = bits / Byte.SIZE + Integer.BYTES;
        return size < bytes.length * 3L / 4 ? size : bytes.length;
    }
}
