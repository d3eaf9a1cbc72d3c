package dev.holdfast.exec.expr.rule;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.type.TextType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Vector;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/** The length of VARCHAR(n) and CHAR(n). Excess spaces are cut, and CHAR is padded. */
public final class LengthEnforcer {
    private final TableDef table;
    private final ColumnDef column;
    private final int limit;
    private final boolean padded;

    public LengthEnforcer(TableDef table, ColumnDef column) {
        this.table = table;
        this.column = column;
        this.limit = column.type().precision();
        this.padded = column.type().kind() == TypeKind.CHAR;
    }

    /**
     * Returns the values as they are to be stored: {@code text} itself, or else {@code spare},
     * filled.
     */
    public Vector fit(Vector text, int size, Vector spare, Violations found) {
        // A value of at most n bytes has at most n characters.
        if (!padded && !anyLongerThanLimit(text, size)) {
            return text;
        }
        spare.reserve(size);
        RoaringBitmap tooLong = new RoaringBitmap();
        Slice value = new Slice();
        int copied = 0;
        for (int row = nextMisfit(text, 0, size, value);
                row < size;
                row = nextMisfit(text, row + 1, size, value)) {
            int characters = text.getSlice(row, value).characters();
            spare.copyRun(text, copied, copied, row - copied);
            copied = row + 1;
            int kept = characters > limit ? value.bytesOf(limit) : value.length();
            if (kept < value.length() && value.lengthWithoutPadding() > kept) {
                tooLong.add(row);
                spare.setNull(row);
                continue;
            }
            int padding = padded ? Math.max(0, limit - characters) : 0;
            long address = spare.openBytes(row, kept + padding);
            value.view(value, 0, kept).copyTo(address);
            if (padding > 0) {
                Memory.fill(address + kept, padding, ' ');
            }
        }
        // Only in a vector of CHAR do a key's last spaces not count.
        if (copied == 0 && (!padded || text.type().kind() == TypeKind.CHAR)) {
            return text;
        }
        spare.copyRun(text, copied, copied, size - copied);
        found.add(tooLong, index -> explain(text.getSlice(index, value), found.positionOf(index)));
        return spare;
    }

    /** The next row that must be cut, padded or refused, or else {@code size}. */
    private int nextMisfit(Vector text, int from, int size, Slice value) {
        for (int row = from; row < size; row++) {
            if (!text.isNull(row) && (padded || text.length(row) > limit)) {
                int characters = text.getSlice(row, value).characters();
                if (characters > limit || (padded && characters < limit)) {
                    return row;
                }
            }
        }
        return size;
    }

    private boolean anyLongerThanLimit(Vector text, int size) {
        int room = 0;
        for (int row = 0; row < size; row++) {
            room |= limit - text.length(row);
        }
        return room < 0;
    }

    private SqlException explain(Slice value, long position) {
        return TextType.tooLong(column.type().base())
                .withDetail(
                        "The value for column \""
                                + column.name()
                                + "\" has "
                                + value.characters()
                                + " characters; the maximum is "
                                + limit
                                + ".")
                .withOffence(
                        new Offence(
                                table.name(),
                                null,
                                List.of(column.name()),
                                List.of(value.toString()),
                                position));
    }
}
