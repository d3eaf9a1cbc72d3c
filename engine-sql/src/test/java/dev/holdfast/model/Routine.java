package dev.holdfast.model;

import java.util.List;
import java.util.stream.IntStream;

/**
 * The function of a trigger. It looks at the rows of {@code target} whose {@code columns} have the
 * values that the changed row has in {@code from}. The model, the Java callback and the PL/pgSQL
 * function are all made from this one description.
 */
record Routine(
        String name,
        Purpose purpose,
        List<Integer> from,
        ModelTable target,
        List<Integer> columns) {
    enum Purpose {
        /** Refuses the change if there are several such rows. */
        REFUSE,
        /** Inserts one if there is none, which gives an orphan a parent. */
        ADOPT,
        /** Deletes them, which rids a lost parent of its children. It reads the old row. */
        SWEEP
    }

    /** The row that it reads, of the two that a change may have. */
    <T> T subject(T before, T after) {
        return purpose == Purpose.SWEEP || after == null ? before : after;
    }

    List<Term> key(List<Integer> row) {
        return IntStream.range(0, from.size())
                .<Term>mapToObj(
                        i ->
                                new Term.Constant(
                                        target.kinds().get(columns.get(i)), row.get(from.get(i))))
                .toList();
    }

    Truth matching(List<Term> key) {
        return Truth.equal(columns, key);
    }

    String countSql(List<Term> key) {
        return "SELECT count(*) FROM " + target.name() + matching(key).where();
    }

    boolean acts(long count) {
        return purpose == Purpose.ADOPT ? count == 0 : count > (purpose == Purpose.REFUSE ? 1 : 0);
    }

    RowStep repair(List<Term> key) {
        if (purpose == Purpose.SWEEP) {
            return new RowStep.Deleting(target.name(), matching(key), false);
        }
        List<Term> row =
                target.columns().stream()
                        .map(
                                column ->
                                        columns.contains(column)
                                                ? key.get(columns.indexOf(column))
                                                : new Term.Defaulted(column))
                        .toList();
        return new RowStep.Inserting(
                target.name(), new RowStep.Proposal(List.of(row), null, null), null, false);
    }

    String plpgsql() {
        List<Term> key =
                from.stream()
                        .<Term>map(
                                column ->
                                        new Term.Cell("r." + ModelTable.columnName(column), column))
                        .toList();
        return "CREATE FUNCTION %s() RETURNS trigger LANGUAGE plpgsql AS $$ DECLARE r record; BEGIN IF %s THEN r := OLD; ELSE r := NEW; END IF; IF (%s) %s THEN %s; END IF; RETURN NULL; END $$"
                .formatted(
                        name,
                        purpose == Purpose.SWEEP ? "true" : "TG_OP = 'DELETE'",
                        countSql(key),
                        purpose == Purpose.ADOPT
                                ? "= 0"
                                : purpose == Purpose.REFUSE ? "> 1" : "> 0",
                        purpose == Purpose.REFUSE
                                ? "RAISE integrity_constraint_violation"
                                : repair(key).sql());
    }
}
