package dev.holdfast.sql.ast;

import dev.holdfast.catalog.schema.PartitionKey;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement that joins tables or indexes to a partitioned one, or takes them from it. */
public sealed interface PartitionSyntax extends DdlSyntax {
    record Attach(Name parent, boolean ifExists, Name partition, Bound bound)
            implements PartitionSyntax {}

    record Detach(Name parent, boolean ifExists, Name partition, boolean concurrently)
            implements PartitionSyntax {}

    record AttachIndex(Name parent, Name partition) implements PartitionSyntax {}

    /** PARTITION BY. */
    record Key(PartitionKey.Strategy strategy, List<Syntax> terms) {}

    /** PARTITION OF, with the defaults that the new partition gives some columns. */
    record Of(Name parent, List<AlterAction.SetDefault> columns, Bound bound) {}

    /**
     * FOR VALUES, or DEFAULT if there is no {@code strategy}.
     *
     * @param from a list's values, or the lower end of a range
     */
    record Bound(
            PartitionKey.@Nullable Strategy strategy,
            List<Syntax> from,
            List<Syntax> to,
            int modulus,
            int remainder) {}
}
