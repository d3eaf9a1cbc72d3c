package dev.holdfast.core.index;

import static dev.holdfast.core.index.TreeNode.INNER;
import static dev.holdfast.core.index.TreeNode.LEAF;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.page.CheckpointReader;
import dev.holdfast.core.page.CheckpointWriter;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.page.Page;
import dev.holdfast.core.page.PageCache;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * A B+tree of closed intervals, each with a hash and a row id, that finds those of one hash which
 * overlap a given one. Inner entries know how far the intervals below them reach, so a search takes
 * logarithmic time for each interval that it finds, whatever their widths. A node is freed when it
 * is empty.
 */
public final class IntervalTree implements IndexStructure {
    public static final int PAGE_BYTES = 4096;

    private static final int NO_NODE = -1;

    /** A search that has met this many deleted rows notes how far the others reach. */
    private static final int MANY_DELETED = 32;

    private final PageCache cache;
    private final Latch latch;
    private final int pageBytes;

    /** By node number. */
    private final List<@Nullable Page> pages = new ArrayList<>();

    private final BitSet vacant = new BitSet();
    private final LiveReaches liveReaches = new LiveReaches();

    /** How many deleted rows the present search has met. */
    private int deletedMet;

    private int root = NO_NODE;

    /** Leaves are at level 0. */
    private int rootLevel;

    public IntervalTree(PageCache cache, Latch latch, int pageBytes) {
        this.cache = cache;
        this.latch = latch;
        this.pageBytes = pageBytes;
    }

    @Override
    public void add(IndexEntries entries, @Nullable RoaringBitmap suspects) {
        for (int i = 0; i < entries.size; i++) {
            int hash = entries.hashes[i];
            if (suspects != null && visit(hash, entries.lows[i], entries.highs[i], other -> true)) {
                suspects.add(entries.rows[i]);
            }
            add(hash, entries.lows[i], entries.highs[i], entries.rows[i]);
        }
    }

    @Override
    public void remove(IndexEntries entries) {
        for (int i = 0; i < entries.size; i++) {
            remove(entries.hashes[i], entries.lows[i], entries.rows[i]);
        }
    }

    @Override
    public boolean prefersRuns() {
        return false;
    }

    /** Full nodes are split on the way down, so the tree is whole wherever an allocation fails. */
    void add(int hash, long low, long high, int row) {
        latch.unpinAll();
        if (root == NO_NODE) {
            root = newNode();
            rootLevel = 0;
        } else if (isFull(root, rootLevel)) {
            addLevel();
        }
        int node = root;
        for (int level = rootLevel; level > 0; level--) {
            liveReaches.extend(node, hash, high);
            Page page = page(node);
            int index = INNER.floor(page.read(), hash, low, row);
            if (isFull(TreeNode.child(INNER.entry(page.read(), index)), level - 1)) {
                split(page, index, TreeNode.at(level - 1));
                index = INNER.floor(page.read(), hash, low, row);
            }
            if (!INNER.reaches(INNER.entry(page.read(), index), hash, high)) {
                TreeNode.setReach(INNER.entry(page.write(), index), hash, high);
                INNER.updateAscendingAround(page.write(), index);
            }
            node = TreeNode.child(INNER.entry(page.read(), index));
        }
        liveReaches.extend(node, hash, high);
        long leaf = page(node).write();
        int place = LEAF.floor(leaf, hash, low, row) + 1;
        long entry = LEAF.open(leaf, place);
        TreeNode.setKey(entry, hash, low, row);
        TreeNode.setHigh(entry, high);
        LEAF.updateAscendingAround(leaf, place);
    }

    void remove(int hash, long low, int row) {
        latch.unpinAll();
        if (root == NO_NODE || !remove(root, rootLevel, hash, low, row)) {
            return;
        }
        while (rootLevel > 0 && TreeNode.count(page(root).read()) == 1) {
            int only = TreeNode.child(INNER.entry(page(root).read(), 0));
            freeNode(root);
            root = only;
            rootLevel--;
        }
        if (TreeNode.count(page(root).read()) == 0) {
            free();
        }
    }

    /**
     * Gives {@code visitor} the rows that overlap, by their low ends, until it returns true. Says
     * whether it did.
     */
    public boolean visit(int hash, long low, long high, IntPredicate visitor) {
        return visit(hash, low, high, null, visitor);
    }

    /** The same, but it may leave out any of the {@code deleted} rows. */
    public boolean visit(
            int hash, long low, long high, @Nullable DeletedRows deleted, IntPredicate visitor) {
        deletedMet = 0;
        return root != NO_NODE && visit(root, rootLevel, hash, low, high, deleted, visitor);
    }

    public boolean contains(int hash, long low, int row) {
        if (root == NO_NODE) {
            return false;
        }
        int node = root;
        for (int level = rootLevel; level > 0; level--) {
            long base = page(node).read();
            node = TreeNode.child(INNER.entry(base, INNER.floor(base, hash, low, row)));
        }
        long leaf = page(node).read();
        int index = LEAF.floor(leaf, hash, low, row);
        return index >= 0 && TreeNode.row(LEAF.entry(leaf, index)) == row;
    }

    @Override
    public void forEachReachable(EntryVisitor visitor) {
        if (root != NO_NODE) {
            forEachReachable(root, rootLevel, visitor);
        }
    }

    @Override
    public long bytes() {
        return pages.stream().filter(Objects::nonNull).mapToLong(Page::length).sum();
    }

    @Override
    public void free() {
        pages.stream().filter(Objects::nonNull).forEach(Page::free);
        pages.clear();
        vacant.clear();
        liveReaches.clear();
        root = NO_NODE;
        rootLevel = 0;
    }

    @Override
    public void save(CheckpointWriter checkpoint) {
        checkpoint.out().writeInt(root);
        checkpoint.out().writeInt(rootLevel);
        checkpoint.out().writeInt(pages.size());
        for (Page page : pages) {
            checkpoint.out().writeBoolean(page != null);
            if (page != null) {
                checkpoint.page(page);
            }
        }
    }

    @Override
    public void restore(CheckpointReader checkpoint) {
        root = checkpoint.in().readInt();
        rootLevel = checkpoint.in().readInt();
        for (int node = 0, count = checkpoint.in().readInt(); node < count; node++) {
            vacant.set(node, !checkpoint.in().readBoolean());
            pages.add(vacant.get(node) ? null : checkpoint.page(latch));
        }
    }

    private boolean visit(
            int node,
            int level,
            int hash,
            long low,
            long high,
            @Nullable DeletedRows deleted,
            IntPredicate visitor) {
        LiveReaches.Reach live = deleted == null ? null : liveReaches.of(node, deleted);
        if (live != null && !live.reaches(hash, low)) {
            return false;
        }
        TreeNode kind = TreeNode.at(level);
        Page page = page(node);
        int metBefore = deletedMet;
        for (int index = 0; ; index++) {
            latch.unpinAll();
            long base = page.read();
            index = kind.firstReaching(base, index, hash, low);
            long entry = kind.entry(base, index);
            if (index == TreeNode.count(base)
                    || ((level == 0 || index > 0) && TreeNode.startsAfter(entry, hash, high))) {
                if (deleted != null && deletedMet > metBefore && deletedMet >= MANY_DELETED) {
                    liveReaches.measure(node, level, base, deleted);
                }
                return false;
            }
            if (level > 0) {
                if (visit(TreeNode.child(entry), level - 1, hash, low, high, deleted, visitor)) {
                    return true;
                }
            } else if (deleted != null && deleted.deletionOf(TreeNode.row(entry)) != null) {
                deletedMet++;
            } else if (visitor.test(TreeNode.row(entry))) {
                return true;
            }
        }
    }

    private boolean remove(int node, int level, int hash, long low, int row) {
        Page page = page(node);
        int index = TreeNode.at(level).floor(page.read(), hash, low, row);
        if (level == 0) {
            boolean found = index >= 0 && TreeNode.row(LEAF.entry(page.read(), index)) == row;
            if (found) {
                LEAF.close(page.write(), index);
                LEAF.updateAscending(page.write());
            }
            return found;
        }
        int child = TreeNode.child(INNER.entry(page.read(), index));
        if (!remove(child, level - 1, hash, low, row)) {
            return false;
        }
        if (TreeNode.count(page(child).read()) == 0) {
            freeNode(child);
            INNER.close(page.write(), index);
        } else {
            TreeNode.at(level - 1)
                    .reportReach(page(child).read(), INNER.entry(page.write(), index));
        }
        INNER.updateAscending(page.write());
        return true;
    }

    private void forEachReachable(int node, int level, EntryVisitor visitor) {
        for (int index = 0; index < TreeNode.count(page(node).read()); index++) {
            latch.unpinAll();
            long entry = TreeNode.at(level).entry(page(node).read(), index);
            if (level > 0) {
                forEachReachable(TreeNode.child(entry), level - 1, visitor);
            } else if (isReachable(entry)) {
                visitor.visit(
                        TreeNode.hash(entry),
                        TreeNode.low(entry),
                        TreeNode.high(entry),
                        TreeNode.row(entry));
            }
        }
    }

    private boolean isReachable(long target) {
        int hash = TreeNode.hash(target);
        int node = root;
        for (int level = rootLevel; ; level--) {
            TreeNode kind = TreeNode.at(level);
            long base = page(node).read();
            long entry =
                    kind.entry(
                            base,
                            kind.floor(base, hash, TreeNode.low(target), TreeNode.row(target)));
            if (kind.entry(base, kind.firstReaching(base, 0, hash, TreeNode.high(target)))
                    > entry) {
                return false;
            }
            if (level == 0 || !kind.reaches(entry, hash, TreeNode.high(target))) {
                return entry == target;
            }
            node = TreeNode.child(entry);
        }
    }

    private void addLevel() {
        int top = newNode();
        long entry = INNER.open(page(top).write(), 0);
        TreeNode.setChild(entry, root);
        TreeNode.at(rootLevel).reportReach(page(root).read(), entry);
        root = top;
        rootLevel++;
    }

    /** Moves the upper half of a child to a new one. */
    private void split(Page parent, int index, TreeNode kind) {
        long left = page(TreeNode.child(INNER.entry(parent.read(), index))).write();
        long base = parent.write();
        int sibling = newNode();
        long right = page(sibling).write();
        int kept = TreeNode.count(left) / 2;
        int moved = TreeNode.count(left) - kept;
        long first = kind.entry(right, 0);
        Memory.copy(kind.entry(left, kept), first, (long) moved * kind.width);
        TreeNode.setCount(left, kept);
        TreeNode.setCount(right, moved);
        long entry = INNER.open(base, index + 1);
        TreeNode.setKey(entry, TreeNode.hash(first), TreeNode.low(first), TreeNode.row(first));
        TreeNode.setChild(entry, sibling);
        kind.reportReach(right, entry);
        kind.reportReach(left, INNER.entry(base, index));
        kind.updateAscending(left);
        kind.updateAscending(right);
        INNER.updateAscending(base);
    }

    private boolean isFull(int node, int level) {
        return TreeNode.count(page(node).read()) == TreeNode.at(level).capacity(pageBytes);
    }

    private int newNode() {
        Page page = cache.allocate(latch, pageBytes);
        Memory.fill(page.write(), pageBytes, 0);
        int node = vacant.nextSetBit(0);
        if (node < 0) {
            pages.add(page);
            return pages.size() - 1;
        }
        vacant.clear(node);
        pages.set(node, page);
        return node;
    }

    private void freeNode(int node) {
        page(node).free();
        pages.set(node, null);
        vacant.set(node);
        liveReaches.forget(node);
    }

    private Page page(int node) {
        return Objects.requireNonNull(pages.get(node));
    }
}
