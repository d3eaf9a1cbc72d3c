package dev.holdfast.spark.verdict;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.load.reject.KnockOn;
import dev.holdfast.exec.load.reject.RejectedRow;
import dev.holdfast.exec.load.reject.RowErrors;
import dev.holdfast.spark.input.Split;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * A rejected row on its way from a task to a report. Rejections lie in chunks, whose head has their
 * table and their number.
 */
public final class Rejection {
    /** A rejected parent, and the row at fault for that. */
    record Blame(int parentTable, long parentLine, Cause root) {}

    private final long line;
    private final RowErrors errors;
    private final List<@Nullable String> fields;

    /** By the place of their error. */
    private final Map<Integer, Blame> knockOns;

    Rejection(
            long line,
            RowErrors errors,
            List<@Nullable String> fields,
            Map<Integer, Blame> knockOns) {
        this.line = line;
        this.errors = errors;
        this.fields = fields;
        this.knockOns = knockOns;
    }

    public static int tableOf(byte[] head) {
        return ByteBuffer.wrap(head).getInt(0);
    }

    public static int countOf(byte[] head) {
        return ByteBuffer.wrap(head).getInt(Integer.BYTES);
    }

    /** {@code table} is the name of the chunk's. */
    public static List<Rejection> readAll(byte[] body, String table) {
        List<Rejection> all = new ArrayList<>();
        for (ByteReader in = new ByteReader(body); in.hasMore(); ) {
            long line = in.readLong();
            Rejection next =
                    new Rejection(
                            line,
                            RowErrors.readFrom(in, table, line),
                            RowErrors.readTexts(in),
                            new HashMap<>());
            for (int count = in.readInt(); count > 0; count--) {
                next.knockOns.put(
                        in.readInt(),
                        new Blame(
                                in.readInt(),
                                in.readLong(),
                                Objects.requireNonNull(Cause.readFrom(in))));
            }
            all.add(next);
        }
        return all;
    }

    /** The lines within a split of the rows in its chunks. */
    public static RoaringBitmap linesIn(Split split, Iterator<byte[][]> chunks) {
        RoaringBitmap lines = new RoaringBitmap();
        chunks.forEachRemaining(
                chunk ->
                        readAll(chunk[1], "")
                                .forEach(row -> lines.add((int) (row.line - split.linesBefore()))));
        return lines;
    }

    static byte[][] pack(int table, List<Rejection> rows) {
        ByteWriter out = new ByteWriter();
        for (Rejection row : rows) {
            out.writeLong(row.line);
            row.errors.writeTo(out);
            RowErrors.writeTexts(out, row.fields);
            out.writeInt(row.knockOns.size());
            row.knockOns.forEach(
                    (error, blame) -> {
                        out.writeInt(error);
                        out.writeInt(blame.parentTable);
                        out.writeLong(blame.parentLine);
                        Cause.write(blame.root, out);
                    });
        }
        return new byte[][] {
            ByteBuffer.allocate(2 * Integer.BYTES).putInt(table).putInt(rows.size()).array(),
            out.toBytes()
        };
    }

    /** In its table's whole input. */
    public long line() {
        return line;
    }

    public List<SqlException> errors() {
        return errors.errors;
    }

    public boolean isKnockOn(int error) {
        return knockOns.containsKey(error);
    }

    public RejectedRow toRow(Catalog catalog) {
        Map<SqlException, KnockOn> causes = new HashMap<>();
        knockOns.forEach(
                (error, blame) ->
                        causes.put(
                                errors().get(error),
                                new KnockOn(
                                        catalog.table(blame.parentTable),
                                        blame.parentLine,
                                        catalog.table(blame.root.table()),
                                        blame.root.line(),
                                        blame.root.rule())));
        return new RejectedRow(line, fields, errors(), causes);
    }
}
