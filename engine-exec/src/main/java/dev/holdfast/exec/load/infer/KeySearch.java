package dev.holdfast.exec.load.infer;

import dev.holdfast.core.type.TypeKind;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the keys of one table. Much is unique by chance, such as the amounts of a short list, so a
 * candidate needs a fitting name, a place at the front, or many values that look like codes.
 */
final class KeySearch {
    private static final int MAX_PAIR_COLUMNS = 8;
    private static final int MAX_PAIRS = 4;
    private static final int MIN_UNNAMED_VALUES = 20;

    /** A pair beside the primary key counts if chance would have repeated it this often. */
    private static final int MIN_EXPECTED_REPEATS = 5;

    final DraftTable table;
    final NameHints names;
    KeySample sample;

    /** Those that the sample has left, with the likeliest primary key first. */
    final List<List<Integer>> candidates = new ArrayList<>();

    private final TableReader reader;
    private final ChunkStore store;
    private final Map<List<Integer>, HashPartitions> proofs = new HashMap<>();
    private final Map<List<Integer>, InferredTable.Key> keys = new LinkedHashMap<>();

    KeySearch(DraftTable table, TableReader reader, ChunkStore store) {
        this.table = table;
        this.names = new NameHints(table);
        this.reader = reader;
        this.store = store;
        this.sample = new KeySample(0, List.of());
    }

    /** Reads the first rows, and chooses the candidates. */
    void takeSample() {
        List<List<Integer>> singles;
        do {
            singles = places().filter(this::mayBeInKey).mapToObj(List::of).toList();
            sample =
                    new KeySample(
                            table.columns.size(),
                            Stream.concat(singles.stream(), pairs().stream()).toList());
        } while (!reader.read(table, sample));
        candidates.clear();
        singles.stream()
                .filter(this::survives)
                .filter(key -> isPlausible(key.get(0)))
                .forEach(candidates::add);
        boolean hasOwn = candidates.stream().anyMatch(key -> names.isOwnIdentifier(key.get(0)));
        pairs().stream()
                .filter(
                        pair ->
                                survives(pair)
                                        && pair.stream()
                                                .noneMatch(
                                                        column -> isNearlyUnique(List.of(column)))
                                        && (!hasOwn || isNoChance(pair)))
                .limit(hasOwn ? MAX_PAIRS / 2 : MAX_PAIRS)
                .forEach(candidates::add);
        candidates.sort(Comparator.comparingInt(this::rank));
        sample.keepOnly(candidates.isEmpty() ? null : candidates.get(0));
    }

    /** Reads all rows, keeps the hashes of the candidates and of {@code referring}, and decides. */
    void prove(Collection<List<Integer>> referring) {
        Set<List<Integer>> wanted = new HashSet<>(candidates);
        wanted.addAll(referring);
        collect(wanted);
        decide();
        if (keys.values().stream().noneMatch(InferredTable.Key::primary)) {
            // In a sorted file, the first rows may all belong to one group.
            List<List<Integer>> more =
                    pairs().stream()
                            .filter(
                                    pair ->
                                            !candidates.contains(pair)
                                                    && pair.stream().allMatch(this::mayBeInKey)
                                                    && survives(pair)
                                                    && pair.stream()
                                                            .noneMatch(
                                                                    column ->
                                                                            keys.containsKey(
                                                                                    List.of(
                                                                                            column)))
                                                    && pair.stream()
                                                            .anyMatch(
                                                                    column ->
                                                                            isNearlyUnique(
                                                                                    List.of(
                                                                                            column))))
                            .limit(MAX_PAIRS)
                            .toList();
            if (!more.isEmpty() && table.rows > sample.of(more.get(0)).values) {
                candidates.addAll(more);
                collect(Set.copyOf(more));
                decide();
            }
        }
    }

    private void collect(Set<List<Integer>> wanted) {
        KeyHashes hashes = new KeyHashes(table.columns.size());
        long[][] batch = {{}};
        do {
            wanted.forEach(key -> proofs.put(key, new HashPartitions(store)));
        } while (!reader.read(
                table,
                (columns, rows, skipped) -> {
                    hashes.turnTo(columns, rows, skipped);
                    batch[0] = batch[0].length < rows ? new long[rows] : batch[0];
                    wanted.forEach(key -> hashes(key).add(batch[0], hashes.ofKey(key, batch[0])));
                    return true;
                }));
    }

    private void decide() {
        keys.clear();
        boolean hasPrimary = false;
        for (List<Integer> key : candidates) {
            long values = hashes(key).size();
            long repeats = hashes(key).repeats();
            long lacking = table.rows - values;
            boolean primary =
                    !hasPrimary
                            && (rank(key) == 0
                                    ? Tolerance.mostlyHolds(repeats + lacking, table.rows)
                                    : lacking == 0
                                            && (repeats == 0
                                                    || (isNamed(key)
                                                            && Tolerance.nearlyHolds(
                                                                    repeats, values)
                                                            && !hasExactPair(key))));
            boolean unique =
                    values > 1
                            && (key.size() == 1
                                    || (isNoChance(key)
                                            && key.stream()
                                                    .noneMatch(
                                                            column ->
                                                                    keys.containsKey(
                                                                            List.of(column)))))
                            && (repeats == 0
                                    || (Tolerance.nearlyHolds(repeats, values)
                                            && key.size() == 1
                                            && (isNamed(key) || !names.isOwnName(key.get(0)))));
            if (primary || unique) {
                keys.put(
                        key,
                        new InferredTable.Key(
                                table.names(key), primary, repeats + (primary ? lacking : 0)));
                hasPrimary |= primary;
            }
        }
    }

    private boolean hasExactPair(List<Integer> other) {
        return rank(other) > 1
                && candidates.stream()
                        .anyMatch(
                                key ->
                                        key.size() > 1
                                                && rank(key) <= rank(other)
                                                && hashes(key).repeats() == 0);
    }

    HashPartitions hashes(List<Integer> key) {
        return Objects.requireNonNull(proofs.get(key));
    }

    /** The keys that hold or nearly hold, by the places of their columns. */
    Map<List<Integer>, InferredTable.Key> keys() {
        return keys;
    }

    IntStream places() {
        return IntStream.range(0, table.columns.size());
    }

    private boolean mayBeInKey(int column) {
        return table.columns.get(column).mayIdentify() || table.columns.get(column).isMoment();
    }

    private boolean isPlausible(int column) {
        DraftColumn draft = table.columns.get(column);
        boolean codes =
                draft.type.kind() == TypeKind.UUID
                        || (draft.isText()
                                && !draft.hasNearType()
                                && (!sample.hasSpaces(column) || names.isOwnName(column)));
        return column == 0
                || names.isIdentifier(column)
                || (codes && sample.of(List.of(column)).values >= MIN_UNNAMED_VALUES);
    }

    /** Pairs of the columns that are named as parts of keys, are dates, or stand at the front. */
    private List<List<Integer>> pairs() {
        int[] parts =
                places().filter(
                                column ->
                                        mayBeInKey(column)
                                                && (column < 3
                                                        || isNamed(List.of(column))
                                                        || table.columns.get(column).isMoment()))
                        .limit(MAX_PAIR_COLUMNS)
                        .toArray();
        List<List<Integer>> pairs = new ArrayList<>();
        for (int second = 1; second < parts.length; second++) {
            for (int first = 0; first < second; first++) {
                pairs.add(List.of(parts[first], parts[second]));
            }
        }
        pairs.sort(Comparator.comparingInt(this::rank));
        return pairs;
    }

    private boolean isNamed(List<Integer> key) {
        return key.stream()
                .allMatch(column -> names.isIdentifier(column) || names.isPosition(column));
    }

    /** Lower for a likelier primary key. */
    private int rank(List<Integer> key) {
        if (key.size() == 1) {
            int column = key.get(0);
            return names.isOwnIdentifier(column)
                    ? 0
                    : column == 0 ? (isNamed(key) ? 1 : 5) : isNamed(key) ? 4 : 8;
        } else if (isNamed(key)) {
            return key.stream().anyMatch(names::isPosition) ? 2 : 3;
        }
        return key.stream()
                        .allMatch(
                                column ->
                                        isNamed(List.of(column))
                                                || table.columns.get(column).isMoment())
                ? 6
                : 7;
    }

    private boolean survives(List<Integer> key) {
        KeySample.Tally tally = sample.of(key);
        return rank(key) == 0
                ? Tolerance.mostlyHolds(tally.repeats, tally.values)
                : isNearlyUnique(key);
    }

    private boolean isNearlyUnique(List<Integer> key) {
        KeySample.Tally tally = sample.of(key);
        return tally.values > 0 && Tolerance.nearlyHolds(tally.repeats, tally.values);
    }

    private boolean isNoChance(List<Integer> pair) {
        double values = sample.of(pair).values;
        double combinations =
                (double) sample.of(List.of(pair.get(0))).distinct()
                        * sample.of(List.of(pair.get(1))).distinct();
        return isNamed(pair)
                && sample.of(pair).repeats == 0
                && values * values / 2 >= MIN_EXPECTED_REPEATS * combinations;
    }
}
