package dev.holdfast.exec.context;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Transaction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The definitions that one transaction has changed, laid over the committed catalog. */
public final class CatalogOverlay {
    private final Transaction transaction;
    private final Map<Integer, Optional<Definition>> changes = new HashMap<>();
    private final List<Integer> droppedOnCommit = new ArrayList<>(0);
    private @Nullable Catalog base;
    private @Nullable Catalog combined;

    CatalogOverlay(Transaction transaction) {
        this.transaction = transaction;
    }

    /** The OIDs of the temporary tables that go as the transaction commits. */
    public List<Integer> droppedOnCommit() {
        return droppedOnCommit;
    }

    public boolean isEmpty() {
        return changes.isEmpty();
    }

    void publishTo(CommittedCatalog committed) {
        if (!changes.isEmpty()) {
            committed.publish(catalog -> catalog.with(changes));
        }
    }

    /** As {@code over(committed).find(oid)}, without building that catalog. */
    @Nullable Definition find(int oid, Catalog committed) {
        Optional<Definition> changed = changes.isEmpty() ? null : changes.get(oid);
        return changed == null ? committed.find(oid) : changed.orElse(null);
    }

    public Catalog over(Catalog committed) {
        if (changes.isEmpty()) {
            return committed;
        }
        if (combined == null || base != committed) {
            base = committed;
            combined = committed.with(changes);
        }
        return combined;
    }

    public void put(int oid, @Nullable Definition definition) {
        Optional<Definition> previous = changes.put(oid, Optional.ofNullable(definition));
        Catalog baseBefore = base;
        Catalog before = combined;
        transaction.record(
                new Change() {
                    @Override
                    public void undo() {
                        changes.compute(oid, (key, current) -> previous);
                        base = baseBefore;
                        combined = before;
                    }

                    @Override
                    public void retire() {}
                });
        combined =
                before == null ? null : before.with(Map.of(oid, Optional.ofNullable(definition)));
    }
}
