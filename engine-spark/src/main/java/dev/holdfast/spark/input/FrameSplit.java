package dev.holdfast.spark.input;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ValueHash;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.detect.FieldMap;
import dev.holdfast.exec.io.ipc.ArrowRowReader;
import dev.holdfast.exec.load.delivery.TableFile;
import dev.holdfast.exec.load.files.SingleFileScan;
import dev.holdfast.spark.shuffle.TaskFailure;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * A partition of a DataFrame. A row's line is its number there. That holds only if the partition
 * has the same rows each time, so every reading is compared with the first by a fingerprint.
 */
public final class FrameSplit extends Split {
    /** How many rows a partition has, and a hash of them all in their order. */
    record Fingerprint(long rows, long hash) implements Serializable {}

    final Fingerprint fingerprint;
    private final String name;
    private final StructType schema;

    /** Set in a task. */
    private transient Iterator<InternalRow> rows = Collections.emptyIterator();

    FrameSplit(int table, String name, StructType schema, Fingerprint fingerprint) {
        super(table);
        this.name = name;
        this.schema = schema;
        this.fingerprint = fingerprint;
    }

    static Fingerprint fingerprint(Iterator<InternalRow> rows, StructType schema) {
        Hashing hashing = new Hashing(schema);
        rows.forEachRemaining(hashing::add);
        return hashing.result();
    }

    FrameSplit withRows(Iterator<InternalRow> partition) {
        rows = partition;
        return this;
    }

    /** The rows as the DataFrame has them, but for those on some lines. */
    public Iterator<InternalRow> rowsWithout(RoaringBitmap lines) {
        Hashing hashing = new Hashing(schema);
        return new Iterator<>() {
            private @Nullable InternalRow next;

            @Override
            public boolean hasNext() {
                while (next == null && rows.hasNext()) {
                    InternalRow row = rows.next();
                    hashing.add(row);
                    next = lines.contains((int) hashing.rows) ? null : row;
                }
                if (next == null && !hashing.result().equals(fingerprint)) {
                    throw new TaskFailure(
                            SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE
                                    .error(
                                            "the DataFrame for \""
                                                    + name
                                                    + "\" has given other rows, or another order, when it was read again")
                                    .withHint(
                                            "Read a fixed version of its table, or call checkpoint() on it first."));
                }
                return next != null;
            }

            @Override
            public InternalRow next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                InternalRow row = Objects.requireNonNull(next);
                next = null;
                return row;
            }
        };
    }

    static TableFile asFile(String name) {
        return new TableFile(name, null, Path.of(""), 0, List.of());
    }

    @Override
    List<FileReading> read(RowChecker checker, Landmarks landmarks) {
        try (SingleFileScan scan =
                new SingleFileScan(
                        checker.table,
                        asFile(name),
                        new NoFile(name),
                        checker.setup.readOptions(),
                        this::open,
                        checker.context)) {
            scan.readAll(checker.sink(scan, 0, false));
            return List.of(FileReading.of(scan));
        }
    }

    private RowReader open(InputFile input, ReadContext context) {
        input.form().add("a DataFrame");
        Map<Integer, ColumnDef> columns =
                new FieldMap(List.of(schema.fieldNames()), input).columns();
        return new ArrowRowReader(
                input.table(),
                new FrameBatches(rowsWithout(new RoaringBitmap()), schema, columns, context),
                context);
    }

    /** A DataFrame without rows still has its columns, and so is not like an empty file. */
    private record NoFile(String name) implements ByteSource {
        @Override
        public InputStream open() {
            return new ByteArrayInputStream(new byte[] {'-'});
        }
    }

    private static final class Hashing {
        private final StructType schema;
        private @Nullable UnsafeProjection toBytes;
        private long rows;
        private long hash;

        Hashing(StructType schema) {
            this.schema = schema;
        }

        void add(InternalRow row) {
            if (row instanceof UnsafeRow) {
                hash = ValueHash.mix(hash, row.hashCode());
            } else {
                toBytes = toBytes != null ? toBytes : UnsafeProjection.create(schema);
                hash = ValueHash.mix(hash, toBytes.apply(row).hashCode());
            }
            rows++;
        }

        Fingerprint result() {
            return new Fingerprint(rows, hash);
        }
    }
}
