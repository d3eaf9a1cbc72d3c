package dev.holdfast.core.vector;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.page.PageCache;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class VectorTest {
    @Test
    void growingManyTimesOverKeepsTheRows() {
        try (PageCache cache = new PageCache(null, 1L << 30);
                VectorPool pool = new VectorPool(cache);
                Arena arena = pool.arena()) {
            for (SqlType type : List.of(SqlType.BOOLEAN, SqlType.INTEGER, SqlType.BIGINT)) {
                Vector vector = filled(arena, type).reserve(200_000);
                vector.set(199_999, value(type, 1));
                for (int row = 0; row < 300; row++) {
                    assertThat(vector.get(row)).isEqualTo(value(type, row));
                }
                assertThat(vector.get(199_999)).isEqualTo(value(type, 1));
            }
        }
    }

    @Test
    void gatherTakesValuesAndNulls() {
        int[] positions = new Random(1).ints(150, 0, 300).toArray();
        try (PageCache cache = new PageCache(null, 1L << 30);
                VectorPool pool = new VectorPool(cache);
                Arena arena = pool.arena()) {
            for (SqlType type : List.of(SqlType.BOOLEAN, SqlType.INTEGER, SqlType.BIGINT)) {
                Vector picked = arena.vector(type);
                picked.gather(filled(arena, type), positions, positions.length);
                for (int i = 0; i < positions.length; i++) {
                    assertThat(picked.get(i)).isEqualTo(value(type, positions[i]));
                }
            }
        }
    }

    private static Vector filled(Arena arena, SqlType type) {
        Vector vector = arena.vector(type).reserve(300);
        for (int row = 0; row < 300; row++) {
            vector.set(row, value(type, row));
        }
        return vector;
    }

    private static Object value(SqlType type, int row) {
        if (row % 7 == 0) {
            return null;
        } else if (type.equals(SqlType.BOOLEAN)) {
            return row % 3 == 1;
        } else if (type.equals(SqlType.INTEGER)) {
            return -row;
        }
        return (long) row << 33;
    }
}
