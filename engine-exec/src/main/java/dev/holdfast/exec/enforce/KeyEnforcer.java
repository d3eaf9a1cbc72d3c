package dev.holdfast.exec.enforce;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.run.Execution;
import org.roaringbitmap.RoaringBitmap;

/**
 * A rule between rows. It judges rows that are stored and indexed, by the latest state of the
 * others.
 */
public non-sealed interface KeyEnforcer extends Enforcer {
    /** The table whose rows it judges. */
    TableDef table();

    /**
     * Which of some stored rows break the rule. Rows that are deleted by now pass. It waits for any
     * transaction on whose outcome the answer depends.
     */
    RoaringBitmap violators(RoaringBitmap rows, Execution execution);
}
