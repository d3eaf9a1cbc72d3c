package dev.holdfast.exec.io.parquet;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.io.arrow.ValueConverter;
import dev.holdfast.exec.io.parquet.Rearrangement.Slots;
import dev.holdfast.exec.io.parquet.page.ColumnReader;
import dev.holdfast.exec.io.parquet.page.Levels;
import dev.holdfast.exec.io.parquet.page.PhysicalColumn;
import dev.holdfast.exec.io.parquet.page.PhysicalValues;
import dev.holdfast.exec.io.parquet.page.Workspace;
import java.io.IOException;
import java.nio.channels.FileChannel;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.jspecify.annotations.Nullable;

/**
 * Reads one column as SQL values: decodes its pages, lays the values out as Arrow does, and
 * converts them. Where a step keeps the layout it works in the target, so most values are written
 * only once.
 */
final class LeafReader implements FieldReader {
    private static final long SKIPPED_BYTES = 1 << 20;

    private final int leaf;
    private final int width;
    private final LeafType type;
    private final ValueConverter converter;
    private final ColumnReader column;

    /** Their bytes hold physical values and rearranged ones, where the target cannot. */
    private final Vector physical;

    private final Vector rearranged;

    LeafReader(SchemaNode node, SqlType wanted, Workspace workspace, Arena arena) {
        this.leaf = node.firstLeaf();
        this.width = LeafType.physicalWidth(node.element());
        this.type = LeafType.of(node.element(), wanted);
        this.converter = new ValueConverter(type.arrow(), wanted);
        this.column =
                new ColumnReader(
                        new PhysicalColumn(
                                node.element().type, width, node.definition(), node.repetition()),
                        workspace);
        this.physical = arena.vector(SqlType.BYTEA);
        this.rearranged = arena.vector(SqlType.BYTEA);
    }

    @Override
    public SqlType type() {
        return converter.type();
    }

    @Override
    public void open(FileChannel channel, Footer.RowGroup group) {
        column.open(channel, group.chunks().get(leaf));
    }

    long remaining() {
        return column.remaining();
    }

    @Override
    public long bytesPerRow() throws IOException {
        return column.bytesPerEntry();
    }

    @Override
    public void read(int rows, Vector target, ValueConverter.Faults faults) throws IOException {
        read(rows, target, null, faults);
    }

    /** Reads entries, which in a nested column have levels and are not rows. */
    void read(int count, Vector target, @Nullable Levels levels, ValueConverter.Faults faults)
            throws IOException {
        target.reserve(count);
        if (type.arrow() instanceof ArrowType.Null) {
            decode(count, slots(physical, width, count), levels);
            target.fill(0, count, null);
            return;
        }
        boolean asStored = type.rearrangement() == Rearrangement.NONE;
        int arrowWidth = asStored ? width : type.width();
        Slots values =
                converter.worksInPlace()
                        ? new Slots(target, arrowWidth, target.valuesAddress())
                        : slots(rearranged, arrowWidth, count);
        Slots stored = asStored ? values : slots(physical, width, count);
        decode(count, stored, levels);
        if (stored.vector() != target) {
            Memory.copy(
                    stored.vector().validityAddress(), target.validityAddress(), Bits.bytes(count));
        }
        type.rearrangement().apply(stored, values, count);
        converter.convert(values.address(), count, target, faults);
    }

    @Override
    public void skip(long rows) throws IOException {
        for (long left = column.skipPages(rows); left > 0; ) {
            int count =
                    FieldReader.rowsWithin(
                            SKIPPED_BYTES, bytesPerRow(), Math.min(left, Workspace.MAX_ENTRIES));
            decode(count, slots(physical, width, count), null);
            left -= count;
        }
    }

    /** The footer gives a flat column as many entries as rows, and no page may have more. */
    @Override
    public void requireEnd() {}

    private void decode(int count, Slots into, @Nullable Levels levels) throws IOException {
        column.read(count, new PhysicalValues(into.vector(), into.width(), into.address()), levels);
    }

    private static Slots slots(Vector scratch, int width, int count) {
        scratch.reserve(count).reserveBytes((long) width * count);
        return new Slots(scratch, width, scratch.bytesAddress());
    }
}
