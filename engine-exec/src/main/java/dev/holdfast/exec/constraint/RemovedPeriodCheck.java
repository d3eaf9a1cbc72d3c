package dev.holdfast.exec.constraint;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.type.Range;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The parent's side of a PERIOD foreign key. A removed row breaks it if a child overlaps some part
 * of its period that no other row has taken over.
 */
final class RemovedPeriodCheck {
    private final Index own;
    private final IndexProbe successors;
    private final ChildProbe children;
    private final Arena arena;
    private final Batch lost;
    private final int periodColumn;

    RemovedPeriodCheck(
            TableDef table, Index own, IndexProbe successors, ChildProbe children, Arena arena) {
        this.own = own;
        this.successors = successors;
        this.children = children;
        this.arena = arena;
        this.lost = new Batch(table.width());
        this.periodColumn = own.key().columns().get(own.key().columns().size() - 1);
    }

    void check(Batch removed, KeyCheck.Findings findings) {
        PeriodCoverage inherited = new PeriodCoverage();
        successors.find(
                own.key().of(removed),
                removed.size(),
                (position, row, status) -> {
                    if (status.isSettled()) {
                        inherited.add(position, successors.visitedRange());
                    }
                    return false;
                });
        List<Range> gaps = new ArrayList<>();
        IntStream.Builder sources = IntStream.builder();
        for (int position = 0; position < removed.size(); position++) {
            for (Range gap : inherited.gaps(removed.column(periodColumn), position)) {
                gaps.add(gap);
                sources.add(position);
            }
        }
        if (!gaps.isEmpty()) {
            findChildren(removed, sources.build().toArray(), gaps, findings);
        }
    }

    private void findChildren(
            Batch removed, int[] sources, List<Range> gaps, KeyCheck.Findings findings) {
        Vector periods = lost.gather(removed, sources, sources.length, arena).column(periodColumn);
        for (int i = 0; i < sources.length; i++) {
            periods.set(i, gaps.get(i));
        }
        BitSet referenced = new BitSet();
        Map<Integer, Blocker> open =
                children.find(
                        lost,
                        (gap, child) -> {
                            referenced.set(sources[gap]);
                            return true;
                        });
        referenced.stream().forEach(position -> findings.add(position, null));
        open.forEach(
                (gap, blocker) -> {
                    if (!referenced.get(sources[gap])) {
                        findings.add(sources[gap], blocker);
                    }
                });
    }
}
