package dev.holdfast.exec.query.join;

import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.query.HashedRows;

/** Matches from a hash table. */
final class HashMatches implements Matches {
    private final HashedRows table;
    private int[] firstRows = {};

    HashMatches(HashedRows table) {
        this.table = table;
    }

    @Override
    public void start(Vector[] keys, int count) {
        firstRows = table.first(keys, count);
    }

    @Override
    public int first(int position) {
        return firstRows[position];
    }

    @Override
    public int after(int cursor) {
        return table.after(cursor);
    }

    @Override
    public int row(int cursor) {
        return cursor;
    }

    @Override
    public void fetch(int[] rows, int count, int[] columns, Batch into) {
        for (int column : columns) {
            into.column(column).gather(table.rows().column(column), rows, count);
        }
    }

    @Override
    public int size() {
        return table.rows().size();
    }
}
