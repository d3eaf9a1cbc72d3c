package dev.holdfast.spark.check;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.load.reject.RowErrors;
import dev.holdfast.sql.report.RuleId;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * What breaks an assertion, on its way from a task to a report.
 *
 * @param label that of the table which the report names
 * @param table the OID of its stored row's table, if that row is on some {@code line} of the input
 * @param line 0 if it is not
 */
record AssertionFinding(RuleId rule, String label, int table, long line, SqlException error) {
    static List<AssertionFinding> readAll(byte[] body) {
        List<AssertionFinding> all = new ArrayList<>();
        for (ByteReader in = new ByteReader(body); in.hasMore(); ) {
            all.add(
                    new AssertionFinding(
                            new RuleId(null, in.readString(), null),
                            in.readString(),
                            in.readInt(),
                            in.readLong(),
                            RowErrors.readFrom(in, in.readString(), 0).errors.get(0)));
        }
        return all;
    }

    void writeTo(ByteWriter out) {
        out.writeString(rule.name());
        out.writeString(label);
        out.writeInt(table);
        out.writeLong(line);
        out.writeString(Objects.requireNonNull(error.offence()).table());
        RowErrors errors = new RowErrors();
        errors.errors.add(error);
        errors.writeTo(out);
    }
}
