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

    /** A column's default. */
    Integer fallback() {
        return chance(50) ? null : value();
    }

    ValueKind kind() {
        return chance(45) ? ValueKind.INTEGER : one(List.of(ValueKind.values()));
    }

    /** A value for an INSERT, which now and then does not fit its type. */
    Term input(ValueKind kind) {
        if (!chance(kind.isScalar() ? 2 : 6)) {
            return new Term.Constant(kind, value());
        }
        return kind.isScalar() || kind.isBounded()
                ? new Term.Constant(kind, ValueKind.MAX_LENGTH + 1)
                : new Term.Malformed(kind);
    }

    /**
     * A term for a column of this kind, over the columns of {@code table} under each of the
     * qualifiers.
     */
    Term term(ValueKind kind, ModelTable table, List<String> qualifiers) {
        List<Integer> usable =
                table.columns().stream()
                        .filter(
                                column ->
                                        kind.isLike(table.kinds().get(column))
                                                || (kind.isNumber()
                                                        && table.kinds().get(column)
                                                                != ValueKind.RANGE))
                        .toList();
        if (usable.isEmpty() || chance(40)) {
            return new Term.Constant(kind, value());
        }
        int column = one(usable);
        Term cell =
                kind.isNumber()
                        ? Term.number(table.kinds().get(column), cell(column, qualifiers))
                        : cell(column, qualifiers);
        return chance(60) ? cell : moved(kind, cell);
    }

    Term moved(ValueKind kind, Term cell) {
        if (kind == ValueKind.ENUM || kind == ValueKind.RANGE) {
            return cell;
        } else if (kind.isScalar()) {
            return kind.isText() || chance(70)
                    ? new Term.Plus(kind, cell, 1 + below(2))
                    : new Term.Mirrored(cell, 3 + below(3));
        }
        Term next = new Term.Plus(ValueKind.INTEGER, Term.number(kind, cell), 1 + below(2));
        return new Term.Respelt(kind.fromNumber(next.sql()), next);
    }

    Term cell(int column, List<String> qualifiers) {
        return Term.Cell.in(qualifiers, below(qualifiers.size()), column);
    }

    Truth condition(ModelTable table, List<String> qualifiers) {
        if (chance(20)) {
            return new Truth.Joined(
                    condition(table, qualifiers), chance(50), condition(table, qualifiers));
        }
        int column = one(table.columns());
        Term cell = cell(column, qualifiers);
        ValueKind kind = table.kinds().get(column);
        String operator = one(List.of("=", "=", "<>", "<", "<=", ">", ">="));
        if (chance(8)) {
            return new Truth.Missing(cell, true);
        } else if (kind.isScalar()) {
            return new Truth.Compared(cell, operator, term(kind, table, qualifiers));
        } else if (kind == ValueKind.JSONB && chance(40)) {
            return aboutObject(cell);
        }
        return kind == ValueKind.RANGE || (kind.hasEquality() && chance(50))
                ? new Truth.Compared(cell, operator, new Term.Constant(kind, value()))
                : new Truth.Compared(
                        Term.number(kind, cell),
                        operator,
                        term(ValueKind.INTEGER, table, qualifiers));
    }

    private Truth aboutObject(Term cell) {
        Term other = new Term.Constant(ValueKind.JSONB, below(ValueKind.MAX_LENGTH + 1));
        return one(
                List.of(
                        new Truth.Reworded(
                                cell.sql() + " @> " + other.sql(),
                                new Truth.Compared(cell, "=", other)),
                        new Truth.Reworded(
                                cell.sql() + " ? 'n'", new Truth.Compared(cell, "=", cell)),
                        new Truth.Reworded(
                                "jsonb_typeof(" + cell.sql() + " -> 'n') = 'string'",
                                new Truth.Compared(cell, "<>", cell))));
    }
}
