package dev.holdfast.exec.constraint;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.RowStatus;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.context.TableAccess;
import dev.holdfast.exec.expr.rule.OffendingRow;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/**
 * PRIMARY KEY, UNIQUE, EXCLUDE and unique indexes. Adding a row to the index claims its key and
 * tells whether another row may have it, or one that it excludes; only those few rows come here to
 * have their keys compared.
 */
public record UniqueEnforcer(TableDef table, IndexDef index) implements NewKeyEnforcer {
    @Override
    public String name() {
        return index.name();
    }

    @Override
    public List<Integer> columns() {
        return index.columns();
    }

    @Override
    public long id() {
        return index.oid();
    }

    @Override
    public int constraintOid() {
        ConstraintDef constraint = table.constraintOf(index);
        return constraint == null ? index.oid() : constraint.oid();
    }

    @Override
    public ConstraintDef.Timing timing() {
        ConstraintDef constraint = table.constraintOf(index);
        return constraint == null ? ConstraintDef.Timing.NOT_DEFERRABLE : constraint.timing();
    }

    @Override
    public KeyCheck newCheck(TableAccess tables, Arena arena) {
        Index stored = tables.storedForWriting(table).index(index.storeId());
        return new UniqueCheck(id(), stored, stored.probe(tables.transaction(), arena));
    }

    /** Of rows in the set that share a key, the first is not blamed for the later ones. */
    @Override
    public RoaringBitmap violators(RoaringBitmap rows, TableAccess tables) {
        try (Arena arena = tables.newArena()) {
            KeyCheck check = newCheck(tables, arena);
            StoredRowReader reader =
                    new StoredRowReader(table, columns(), rows.getCardinality(), tables, arena);
            return new WaitingCheck(id(), reader.rows(), false)
                    .violators(
                            rows,
                            tables.transaction(),
                            (pass, findings) ->
                                    reader.forEach(
                                            pass,
                                            batch ->
                                                    check.checkLatest(
                                                            batch,
                                                            new EarlierRows(reader.rows(), pass),
                                                            findings)));
        }
    }

    /** Those that have a rival, and not just the hash of one or the key of a deleted row. */
    @Override
    public RoaringBitmap worthDeferring(RoaringBitmap rows, TableAccess tables) {
        tables.transaction().unpark(id(), rows);
        RoaringBitmap rivalled = new RoaringBitmap();
        try (Arena arena = tables.newArena()) {
            KeyCheck check = newCheck(tables, arena);
            StoredRowReader reader =
                    new StoredRowReader(table, columns(), rows.getCardinality(), tables, arena);
            int[] ids = reader.rows();
            KeyCheck.Filter others =
                    new KeyCheck.Filter() {
                        @Override
                        public boolean counts(int at, int other, RowStatus status) {
                            return other != ids[at] && !status.isGone();
                        }

                        @Override
                        public boolean countsGoneRows() {
                            return false;
                        }
                    };
            reader.forEach(
                    rows,
                    batch ->
                            check.checkVersions(
                                    batch, others, (at, blocker) -> rivalled.add(ids[at])));
        }
        return rivalled;
    }

    /** Lets every row count but the row itself, and those that are checked after it. */
    @SuppressWarnings("ArrayRecordComponent") // Filters are never compared.
    private record EarlierRows(int[] ids, RoaringBitmap checked) implements KeyCheck.Filter {
        @Override
        public boolean ignores(int index, int other) {
            return other == ids[index] || (other > ids[index] && checked.contains(other));
        }

        @Override
        public boolean counts(int index, int other, RowStatus status) {
            return true;
        }
    }

    @Override
    public SqlException explain(OffendingRow row) {
        if (index.isExclusion()) {
            return SqlState.EXCLUSION_VIOLATION
                    .error("conflicting key value violates exclusion constraint \"" + name() + "\"")
                    .withDetail(
                            "Key "
                                    + row.describe(table, columns())
                                    + " conflicts with an existing key.")
                    .withOffence(row.offence(table, name(), columns()));
        }
        return SqlState.UNIQUE_VIOLATION
                .error("duplicate key value violates unique constraint \"" + name() + "\"")
                .withDetail("Key " + row.describe(table, columns()) + " already exists.")
                .withOffence(row.offence(table, name(), columns()));
    }

    @Override
    public String existingRowsMessage() {
        return "could not create "
                + (index.isExclusion() ? "exclusion constraint" : "unique index")
                + " \""
                + name()
                + "\"";
    }
}
