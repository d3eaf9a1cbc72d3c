package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.ExprCodec;
import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ValueOrder;
import java.util.List;
import java.util.function.Supplier;

/** The values of its parent's key that a partition takes. */
public sealed interface PartitionBound {
    void writeTo(ByteWriter out);

    static PartitionBound read(ByteReader in, FunctionRegistry functions) {
        Supplier<Expr.Constant> value = () -> (Expr.Constant) ExprCodec.read(in, functions);
        Supplier<Limit> limit = () -> new Limit(in.readInt(), value.get());
        int code = in.readByte();
        return switch (code) {
            case 'd' -> new Default();
            case 'l' -> new Listed(TableCodec.readList(in, value));
            case 'r' -> new Between(TableCodec.readList(in, limit), TableCodec.readList(in, limit));
            case 'h' -> new Remainder(in.readInt(), in.readInt());
            default ->
                    throw SqlState.DATA_CORRUPTED.error(
                            "the catalog holds an unknown kind of partition bound, " + code);
        };
    }

    /** Whatever no other partition takes. */
    record Default() implements PartitionBound {
        @Override
        public void writeTo(ByteWriter out) {
            out.writeByte('d');
        }
    }

    /** Some values, of which one may be NULL. */
    record Listed(List<Expr.Constant> values) implements PartitionBound {
        @Override
        public void writeTo(ByteWriter out) {
            out.writeByte('l');
            TableCodec.writeList(out, values, value -> ExprCodec.write(value, out));
        }
    }

    /** The keys without a NULL from {@code from}, up to but not including {@code to}. */
    record Between(List<Limit> from, List<Limit> to) implements PartitionBound {
        @Override
        public void writeTo(ByteWriter out) {
            out.writeByte('r');
            for (List<Limit> end : List.of(from, to)) {
                TableCodec.writeList(
                        out,
                        end,
                        limit -> {
                            out.writeInt(limit.infinity);
                            ExprCodec.write(limit.value, out);
                        });
            }
        }

        /** Orders two ends of ranges. Nothing counts after a MINVALUE or a MAXVALUE. */
        public static int compare(List<Limit> left, List<Limit> right) {
            for (int i = 0; i < left.size(); i++) {
                Limit a = left.get(i);
                Limit b = right.get(i);
                if (a.infinity != 0 || b.infinity != 0) {
                    return Integer.compare(a.infinity, b.infinity);
                }
                int order =
                        ValueOrder.compareNullsLast(
                                a.value.type(), a.value.value(), b.value.value());
                if (order != 0) {
                    return order;
                }
            }
            return 0;
        }
    }

    /** The keys whose hash leaves a remainder. */
    record Remainder(int modulus, int remainder) implements PartitionBound {
        @Override
        public void writeTo(ByteWriter out) {
            out.writeByte('h');
            out.writeInt(modulus);
            out.writeInt(remainder);
        }
    }

    /**
     * One column of one end of a range.
     *
     * @param infinity -1 for MINVALUE and 1 for MAXVALUE, whose value is NULL; else 0
     */
    record Limit(int infinity, Expr.Constant value) {}
}
