package dev.holdfast.model;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A constraint trigger. It says nothing of rows at rest, only of changes.
 *
 * @param watched the columns of UPDATE OF, if any
 * @param when reads the rows that {@link #qualifiers} names
 */
record Triggered(List<Cause> causes, List<Integer> watched, Truth when, Routine routine)
        implements Invariant {
    enum Cause {
        INSERT,
        UPDATE,
        DELETE
    }

    /** The rows that all the causes have. */
    static List<String> qualifiers(List<Cause> causes) {
        return Stream.of("OLD.", "NEW.")
                .filter(row -> !causes.contains(row.equals("OLD.") ? Cause.INSERT : Cause.DELETE))
                .toList();
    }

    @Override
    public String sql() {
        return causes.stream()
                .map(
                        cause ->
                                cause == Cause.UPDATE && !watched.isEmpty()
                                        ? "UPDATE OF " + ModelTable.columnNames(watched)
                                        : cause.name())
                .collect(Collectors.joining(" OR ", "AFTER ", ""));
    }

    String actionSql() {
        return " FOR EACH ROW"
                + (when instanceof Truth.Always ? "" : " WHEN (" + when.sql() + ")")
                + " EXECUTE FUNCTION "
                + routine.name()
                + "()";
    }

    @Override
    public boolean mentions(int column) {
        return watched.contains(column) || ModelTable.mentions(when.sql(), column);
    }

    @Override
    public Set<Topic> topics() {
        return when instanceof Truth.Always
                ? Set.of(Topic.TRIGGER)
                : Set.of(Topic.TRIGGER, Topic.TRIGGER_WITH_WHEN);
    }

    @Override
    public String violation() {
        return "23000";
    }

    @Override
    public boolean holds(ModelRow row, String table, World world) {
        return true;
    }

    boolean firesOn(Writes.Rewrite change) {
        Cause cause =
                change.before() == null
                        ? Cause.INSERT
                        : change.after() == null ? Cause.DELETE : Cause.UPDATE;
        return causes.contains(cause)
                && (cause != Cause.UPDATE
                        || watched.isEmpty()
                        || !Collections.disjoint(watched, change.assigned()))
                && when.selects(
                        qualifiers(causes).stream()
                                .flatMap(
                                        row ->
                                                (row.equals("OLD.")
                                                                ? change.before()
                                                                : change.after())
                                                        .values.stream())
                                .toList());
    }
}
