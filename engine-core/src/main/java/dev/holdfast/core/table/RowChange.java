package dev.holdfast.core.table;

import dev.holdfast.core.index.Deletions;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** An undo record: what one command did to one batch of rows. */
public final class RowChange implements Change, Deletions.Step {
    /** An update that changes an indexed column is a DELETE and an INSERT. */
    public enum Kind {
        INSERT,
        DELETE,
        UPDATE,
        LOCK
    }

    /** About how much heap a change and a mark take. */
    private static final int OWN_BYTES = 128;

    private static final int MARK_BYTES = 56;

    final Table table;
    final Kind kind;
    final RowLock lock;
    final Transaction transaction;
    final int command;
    final int nesting;
    final List<RowVersionMark> marks = new ArrayList<>(1);

    /** For an UPDATE, the before-images of the columns that it set. */
    List<BeforeImages.Share> images = List.of();

    /** For a DELETE whose rows live on as new ones, the columns that differ. */
    @Nullable BitSet movedColumns;

    /** For an INSERT, see {@link UndoCompactor#movedSinceCommit}. */
    @Nullable BitSet movedSinceCommit;

    /** About how many bytes the new values take. */
    long bytes;

    private int accountedBytes;
    private int forgottenMarks;
    private final long sequence;

    /** Guarded by the table's latch. */
    private boolean finished;

    RowChange(Table table, Kind kind, RowLock lock, Transaction transaction) {
        this.lock = lock;
        this.table = table;
        this.kind = kind;
        this.transaction = transaction;
        this.command = transaction.command();
        this.nesting = transaction.nesting();
        this.sequence = transaction.nextChangeNumber();
    }

    public Table table() {
        return table;
    }

    public Kind kind() {
        return kind;
    }

    @Override
    public Transaction transaction() {
        return transaction;
    }

    @Override
    public long sequence() {
        return sequence;
    }

    @Override
    public boolean isFinished() {
        return finished;
    }

    public long bytes() {
        return bytes;
    }

    public void addRowsTo(RoaringBitmap rows) {
        for (RowVersionMark mark : marks) {
            Bits.collect(mark.mask, mark.firstRow(), rows);
        }
    }

    public void addUpdatedColumnsTo(BitSet columns) {
        images.forEach(share -> columns.set(share.column().id()));
    }

    @Override
    public void undo() {
        try (Latch held = table.latch().hold()) {
            for (int i = marks.size() - 1; i >= 0; i--) {
                held.unpinAll();
                for (BeforeImages.Share share : images) {
                    RowVersionMark mark = marks.get(i);
                    mark.block.restore(
                            share.column(),
                            mark.group,
                            mark.mask,
                            share.images().chunk,
                            share.start() + mark.rank);
                }
            }
            finish(kind == Kind.INSERT);
        }
    }

    @Override
    public int rowsToPurge() {
        return kind == Kind.DELETE ? (int) (bytes / Integer.BYTES) : 0;
    }

    @Override
    public void retire() {
        try (Latch held = table.latch().hold()) {
            finish(kind == Kind.DELETE);
        }
    }

    /** Brings the heap's account up to date with the marks. */
    void account() {
        int needed = OWN_BYTES * (1 + images.size()) + MARK_BYTES * marks.size();
        table.cache().versionHeap().add(needed - accountedBytes);
        accountedBytes = needed;
    }

    /** Whether it has the before-images of every column that a later update set. */
    boolean hasImagesOf(RowChange later) {
        for (BeforeImages.Share wanted : later.images) {
            if (images.stream().noneMatch(share -> share.column() == wanted.column())) {
                return false;
            }
        }
        return true;
    }

    void forget(RowVersionMark mark, long slots) {
        mark.mask &= ~slots;
        if (mark.mask == 0) {
            mark.block.versions.remove(mark);
            forgottenMarks++;
        }
    }

    boolean isEmpty() {
        return forgottenMarks == marks.size();
    }

    Blocker asBlocker() {
        return transaction.asBlocker(command);
    }

    @Override
    public boolean isSeenBy(Snapshot snapshot) {
        return snapshot.sees(transaction, command);
    }

    private void finish(boolean purge) {
        finished = true;
        if (purge && !isEmpty()) {
            RoaringBitmap rows = new RoaringBitmap();
            addRowsTo(rows);
            table.cache().ignoringBudget(() -> table.purge(rows));
        }
        for (RowVersionMark mark : marks) {
            if (mark.mask != 0) {
                mark.block.versions.remove(mark);
            }
        }
        images.forEach(BeforeImages.Share::release);
        table.cache().versionHeap().add(-accountedBytes);
    }
}
