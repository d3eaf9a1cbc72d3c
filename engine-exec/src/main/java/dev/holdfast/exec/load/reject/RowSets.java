package dev.holdfast.exec.load.reject;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** A set of rows for each table of a group. */
record RowSets(List<RoaringBitmap> byTable) {
    RoaringBitmap of(int table) {
        return byTable.get(table);
    }

    RowSets union(RowSets other) {
        return new RowSets(
                IntStream.range(0, byTable.size())
                        .mapToObj(table -> RoaringBitmap.or(of(table), other.of(table)))
                        .toList());
    }

    RowSets intersection(RowSets other) {
        return new RowSets(
                IntStream.range(0, byTable.size())
                        .mapToObj(table -> RoaringBitmap.and(of(table), other.of(table)))
                        .toList());
    }

    // Written out for a quick start: see docs/architecture.md.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof RowSets that && byTable.equals(that.byTable);
    }

    @Override
    public int hashCode() {
        return byTable.hashCode();
    }
}
