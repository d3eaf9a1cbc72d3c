package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import java.util.List;

/**
 * The attributes of a routine that ALTER can change. There are no roles and no parallel plans, so
 * only the first three govern how it runs.
 *
 * @param strict whether a NULL argument gives NULL without a call
 * @param settings the parameters that are set for the length of a call, in the order written
 * @param parallel SAFE, RESTRICTED or UNSAFE
 */
public record RoutineOptions(
        SqlFunction.Volatility volatility,
        boolean strict,
        List<Setting> settings,
        boolean securityDefiner,
        boolean leakproof,
        String parallel,
        double cost,
        double rows) {
    /** One SET clause. */
    public record Setting(String name, String value) {}

    public static final RoutineOptions DEFAULT =
            new RoutineOptions(
                    SqlFunction.Volatility.VOLATILE,
                    false,
                    List.of(),
                    false,
                    false,
                    "UNSAFE",
                    100,
                    1000);

    static RoutineOptions read(ByteReader in) {
        return new RoutineOptions(
                SqlFunction.Volatility.valueOf(in.readString()),
                in.readBoolean(),
                TableCodec.readList(in, () -> new Setting(in.readString(), in.readString())),
                in.readBoolean(),
                in.readBoolean(),
                in.readString(),
                Double.longBitsToDouble(in.readLong()),
                Double.longBitsToDouble(in.readLong()));
    }

    void writeTo(ByteWriter out) {
        out.writeString(volatility.name());
        out.writeBoolean(strict);
        TableCodec.writeList(
                out,
                settings,
                setting -> {
                    out.writeString(setting.name);
                    out.writeString(setting.value);
                });
        out.writeBoolean(securityDefiner);
        out.writeBoolean(leakproof);
        out.writeString(parallel);
        out.writeLong(Double.doubleToLongBits(cost));
        out.writeLong(Double.doubleToLongBits(rows));
    }
}
