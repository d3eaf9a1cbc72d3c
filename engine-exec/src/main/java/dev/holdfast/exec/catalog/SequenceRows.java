package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.schema.SequenceDef;

/** The rows of the relations about sequences. */
final class SequenceRows {
    private SequenceRows() {}

    static void sequences(Rows rows) {
        for (SequenceDef sequence : rows.catalog().all(SequenceDef.class)) {
            SequenceDef.Range range = sequence.range();
            rows.add()
                    .set("seqrelid", sequence.oid())
                    .set("seqtypid", range.type().oid())
                    .set("seqstart", range.start())
                    .set("seqincrement", range.increment())
                    .set("seqmax", range.max())
                    .set("seqmin", range.min())
                    .set("seqcache", 1)
                    .set("seqcycle", range.cycle());
        }
    }

    static void withValues(Rows rows) {
        for (SequenceDef sequence : rows.catalog().all(SequenceDef.class)) {
            SequenceDef.Range range = sequence.range();
            RelationRows.listed(rows, sequence, "sequence")
                    .set("data_type", range.type().oid())
                    .set("start_value", range.start())
                    .set("min_value", range.min())
                    .set("max_value", range.max())
                    .set("increment_by", range.increment())
                    .set("cycle", range.cycle())
                    .set("cache_size", 1)
                    .set("last_value", rows.context().lastValue(sequence));
        }
    }

    static void standard(Rows rows) {
        for (SequenceDef sequence : rows.catalog().all(SequenceDef.class)) {
            SequenceDef.Range range = sequence.range();
            if (!rows.catalog().isIdentity(sequence)) {
                StandardTypes.describe(rows, rows.add(), range.type(), "udt")
                        .name("sequence", sequence)
                        .set("start_value", range.start())
                        .set("minimum_value", range.min())
                        .set("maximum_value", range.max())
                        .set("increment", range.increment())
                        .set("cycle_option", range.cycle());
            }
        }
    }
}
