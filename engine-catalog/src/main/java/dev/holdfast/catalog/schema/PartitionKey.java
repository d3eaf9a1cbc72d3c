package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.ExprCodec;
import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import java.util.List;

/** What a partitioned table divides its rows by. The terms read the table's own columns. */
public record PartitionKey(Strategy strategy, List<Expr> terms) {
    /** The ways to divide rows. */
    public enum Strategy {
        RANGE,
        LIST,
        HASH
    }

    /** The ids of the columns that it reads. */
    public List<Integer> columns() {
        return terms.stream().flatMap(term -> term.columns().stream().boxed()).distinct().toList();
    }

    static PartitionKey read(ByteReader in, FunctionRegistry functions) {
        return new PartitionKey(
                Strategy.valueOf(in.readString()),
                TableCodec.readList(in, () -> ExprCodec.read(in, functions)));
    }

    void writeTo(ByteWriter out) {
        out.writeString(strategy.name());
        TableCodec.writeList(out, terms, term -> ExprCodec.write(term, out));
    }
}
