package dev.holdfast.exec.constraint;

import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.eval.KeyAdapter;
import java.time.ZoneId;
import java.util.List;

/** The keys of child rows, in the order and the encodings of their parent's index. */
public final class ParentKeys {
    private final List<Integer> childColumns;
    private final KeyAdapter adapter;

    /** The keys of the last batch, in the encodings of the children. */
    final Vector[] given;

    public ParentKeys(Rule.ForeignKey key, TableDef parent, ZoneId zone, Arena arena) {
        List<Integer> indexed = parent.index(key.parentIndexOid()).columns();
        this.childColumns =
                indexed.stream()
                        .map(column -> key.columns().get(key.parentColumns().indexOf(column)))
                        .toList();
        this.given = new Vector[indexed.size()];
        this.adapter = new KeyAdapter(parent.columnTypes(indexed), zone, arena);
    }

    /** A value that its column of the index cannot hold becomes NULL. */
    public Vector[] of(Batch children) {
        for (int i = 0; i < given.length; i++) {
            given[i] = children.column(childColumns.get(i));
        }
        return adapter.adapt(given, children.size());
    }

    boolean matchesNothing(int position) {
        return adapter.matchesNothing(position);
    }

    boolean hasNull(int position) {
        return hasNull(given, position);
    }

    public static boolean hasNull(Vector[] key, int position) {
        for (Vector column : key) {
            if (column.isNull(position)) {
                return true;
            }
        }
        return false;
    }
}
