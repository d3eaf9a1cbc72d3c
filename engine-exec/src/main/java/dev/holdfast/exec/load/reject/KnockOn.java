package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.TableDef;

/**
 * Why a row lacks its parent: that was rejected, and so perhaps was its own parent, up to a root
 * that has a fault of its own.
 *
 * @param rootRule the first rule that the root breaks by itself
 */
public record KnockOn(
        TableDef parentTable,
        long parentLine,
        TableDef rootTable,
        long rootLine,
        BrokenRule rootRule) {}
