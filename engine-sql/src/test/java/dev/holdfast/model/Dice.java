package dev.holdfast.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Random choices, values and expressions. The values are few, so that rows collide. */
final class Dice {
    private final Random random;

    Dice(Random random) {
        this.random = random;
    }

    int below(int bound) {
        return random.nextInt(bound);
    }

    boolean chance(int percent) {
        return below(100) < percent;
    }

    <T> T one(List<T> choices) {
        return choices.get(below(choices.size()));
    }

    <T> List<T> some(List<T> choices, int count) {
        List<T> shuffled = new ArrayList<>(choices);
        Collections.shuffle(shuffled, random);
        return List.copyOf(shuffled.subList(0, Math.min(count, shuffled.size())));
    }

    Integer value() {
        return chance(12) ? null : below(ValueKind.MAX_LENGTH + 1);
    }

    /**
     * A term for a column of this kind, over the columns of {@code table} under each of the
     * qualifiers.
     */
    Term term(ValueKind kind, ModelTable table, List<String> qualifiers) {
        List<Integer> alike =
                table.columns().stream()
                        .filter(column -> table.kinds().get(column).isText() == kind.isText())
                        .toList();
        if (alike.isEmpty() || chance(40)) {
            return new Term.Constant(kind, value());
        }
        Term cell = cell(one(alike), qualifiers);
        return chance(60) ? cell : moved(kind, cell);
    }

    Term moved(ValueKind kind, Term cell) {
        return kind.isText() || chance(70)
                ? new Term.Plus(kind, cell, 1 + below(2))
                : new Term.Mirrored(cell, 3 + below(3));
    }

    Term cell(int column, List<String> qualifiers) {
        int row = below(qualifiers.size());
        return new Term.Cell(
                qualifiers.get(row) + ModelTable.columnName(column),
                row * SchemaGenerator.WIDTH + column);
    }

    Truth condition(ModelTable table, List<String> qualifiers) {
        if (chance(20)) {
            return new Truth.Joined(
                    condition(table, qualifiers), chance(50), condition(table, qualifiers));
        }
        int column = one(table.columns());
        Term cell = cell(column, qualifiers);
        return chance(8)
                ? new Truth.Missing(cell)
                : new Truth.Compared(
                        cell,
                        one(List.of("=", "=", "<>", "<", "<=", ">", ">=")),
                        term(table.kinds().get(column), table, qualifiers));
    }
}
