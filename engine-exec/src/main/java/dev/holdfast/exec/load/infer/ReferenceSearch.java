package dev.holdfast.exec.load.infer;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds foreign keys. Small integers lie within one another by chance, so a column is tried against
 * a key only if its name points there, or if it has several codes that the key has too.
 */
final class ReferenceSearch {
    private static final int MIN_UNNAMED_CODES = 5;

    private record Link(
            KeySearch child,
            List<Integer> columns,
            KeySearch parent,
            List<Integer> key,
            NameHints.Match match) {
        DraftColumn column(int part) {
            return child.table.columns.get(columns.get(part));
        }

        DraftColumn keyColumn(int part) {
            return parent.table.columns.get(key.get(part));
        }

        boolean hasComparableTypes() {
            return IntStream.range(0, key.size())
                    .allMatch(
                            part ->
                                    column(part).type.equals(keyColumn(part).type)
                                            || (column(part).type.kind().isInteger()
                                                    && keyColumn(part).type.kind().isInteger()));
        }
    }

    private final List<Link> links = new ArrayList<>();

    /** The tables have taken their samples. */
    ReferenceSearch(List<KeySearch> tables) {
        for (KeySearch child : tables) {
            for (KeySearch parent : tables) {
                for (List<Integer> key : parent.candidates) {
                    boolean primary = key.equals(parent.candidates.get(0));
                    if (key.size() == 1) {
                        child.places()
                                .forEach(column -> trySingle(child, column, parent, key, primary));
                    } else if (primary && !child.equals(parent)) {
                        tryPair(child, parent, key);
                    }
                }
            }
        }
    }

    private void trySingle(
            KeySearch child, int place, KeySearch parent, List<Integer> key, boolean primary) {
        DraftColumn column = child.table.columns.get(place);
        List<Integer> columns = List.of(place);
        if ((child.equals(parent) && columns.equals(key))
                || !(column.mayIdentify() || column.isMoment())
                || child.names.isOwnIdentifier(place)) {
            return;
        }
        NameHints.Match match =
                child.names.match(
                        place, parent.names, key.get(0), primary, column.type.kind().isInteger());
        if (match != NameHints.Match.NONE
                || (primary
                        && column.mayIdentify()
                        && !column.type.kind().isInteger()
                        && !column.hasNearType()
                        && child.sample.of(columns).distinct() >= MIN_UNNAMED_CODES
                        && child.sample.mayReferTo(columns, parent.sample, key))) {
            links.add(new Link(child, columns, parent, key, match));
        }
    }

    private void tryPair(KeySearch child, KeySearch parent, List<Integer> key) {
        List<Integer> columns =
                key.stream()
                        .flatMap(
                                part ->
                                        child.places()
                                                .filter(
                                                        place ->
                                                                child.names.isSameName(
                                                                        place, parent.names, part))
                                                .limit(1)
                                                .boxed())
                        .distinct()
                        .toList();
        if (columns.size() == key.size() && key.stream().anyMatch(parent.names::isIdentifier)) {
            links.add(new Link(child, columns, parent, key, NameHints.Match.SAME_KEY_NAME));
        }
    }

    /**
     * Makes text of the integers that point to a key of text, as when only some of its codes have
     * letters. Returns the tables that have changed.
     */
    Set<KeySearch> alignTypes() {
        Set<KeySearch> changed = new LinkedHashSet<>();
        for (Link link : links) {
            for (int part = 0; part < link.key.size(); part++) {
                DraftColumn column = link.column(part);
                boolean fitsElsewhere =
                        links.stream()
                                .anyMatch(
                                        other ->
                                                other.child.equals(link.child)
                                                        && other.columns.equals(link.columns)
                                                        && other.match.compareTo(link.match) >= 0
                                                        && other.hasComparableTypes());
                if (!fitsElsewhere
                        && link.match != NameHints.Match.NONE
                        && column.type.kind().isInteger()
                        && !column.declared
                        && link.keyColumn(part).isText()) {
                    column.refuseType(0, false);
                    changed.add(link.child);
                }
            }
        }
        return changed;
    }

    /** The columns of a table whose hashes {@link #prove} needs. */
    List<List<Integer>> referring(KeySearch child) {
        return links.stream()
                .filter(link -> link.child.equals(child) && link.hasComparableTypes())
                .map(Link::columns)
                .toList();
    }

    /**
     * The references of a table, at most one for the same columns. Every table's keys are decided.
     */
    List<InferredTable.Reference> prove(KeySearch child, List<List<Integer>> collected) {
        List<InferredTable.Reference> found = new ArrayList<>();
        for (List<Integer> columns :
                collected.stream()
                        .distinct()
                        .sorted(Comparator.comparing(places -> places.get(0)))
                        .toList()) {
            List<Link> rivals =
                    links.stream()
                            .filter(
                                    link ->
                                            link.child.equals(child)
                                                    && link.columns.equals(columns)
                                                    && link.hasComparableTypes()
                                                    && link.parent.keys().containsKey(link.key)
                                                    && pointsUp(link))
                            .sorted(
                                    Comparator.comparing(Link::match)
                                            .thenComparingInt(
                                                    link -> link.parent.names.tableNameLength())
                                            .reversed())
                            .toList();
            rivals.stream()
                    .filter(link -> link.match == rivals.get(0).match)
                    .flatMap(link -> Stream.ofNullable(prove(link)))
                    .min(Comparator.comparingLong(InferredTable.Reference::offenders))
                    .ifPresent(found::add);
        }
        return found;
    }

    /** Between two keys, with no name to say which is the parent, it is the one with more rows. */
    private static boolean pointsUp(Link link) {
        return link.match == NameHints.Match.NAMES_TABLE
                || link.child.equals(link.parent)
                || !link.child.keys().containsKey(link.columns)
                || link.parent.table.rows > link.child.table.rows;
    }

    private static InferredTable.@Nullable Reference prove(Link link) {
        HashPartitions values = link.child.hashes(link.columns);
        long orphans = values.missingFrom(link.parent.hashes(link.key));
        boolean worthTelling =
                link.match == NameHints.Match.NAMES_TABLE
                        ? Tolerance.mostlyHolds(orphans, values.size())
                        : Tolerance.nearlyHolds(orphans, values.size());
        if (values.size() == 0 || !worthTelling) {
            return null;
        }
        InferredTable.Key key = Objects.requireNonNull(link.parent.keys().get(link.key));
        return new InferredTable.Reference(
                link.child.table.names(link.columns),
                link.parent.table.name,
                key.columns(),
                orphans,
                key.offenders() == 0);
    }
}
