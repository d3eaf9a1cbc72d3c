package dev.holdfast.spark.task;

import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
import dev.holdfast.exec.constraint.NewKeyEnforcer;
import dev.holdfast.exec.constraint.UniqueEnforcer;
import dev.holdfast.exec.load.reject.CandidateKey;
import java.io.Serializable;

/**
 * A unique key, an exclusion or a foreign key.
 *
 * @param oid that of its index, or of a foreign key's constraint
 * @param indexOid the index in which rows meet, which for a foreign key is its parent's
 * @param parentOid {@link CandidateKey#NO_PARENT} unless it is a foreign key
 * @param equality whether rows match by having the same key
 * @param unique whether it is a key, with or without a period, and no other exclusion
 */
public record KeyRule(
        int oid, String name, int indexOid, int parentOid, boolean equality, boolean unique)
        implements Serializable {
    static KeyRule of(NewKeyEnforcer enforcer) {
        if (enforcer instanceof ForeignKeyEnforcer foreign) {
            Rule.ForeignKey key = foreign.key();
            return new KeyRule(
                    foreign.constraintOid(),
                    foreign.name(),
                    key.parentIndexOid(),
                    key.parentOid(),
                    !key.period(),
                    false);
        }
        IndexDef index = ((UniqueEnforcer) enforcer).index();
        return new KeyRule(
                index.oid(),
                index.name(),
                index.oid(),
                CandidateKey.NO_PARENT,
                index.key().isEquality(),
                index.unique());
    }

    public boolean isReference() {
        return parentOid != CandidateKey.NO_PARENT;
    }
}
