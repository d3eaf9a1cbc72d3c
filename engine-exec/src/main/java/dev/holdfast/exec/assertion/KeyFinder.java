package dev.holdfast.exec.assertion;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.exec.context.SubqueryState;
import dev.holdfast.exec.query.Append;
import dev.holdfast.exec.query.BagOperation;
import dev.holdfast.exec.query.Distinct;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Filter;
import dev.holdfast.exec.query.Limit;
import dev.holdfast.exec.query.Materialized;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.Sort;
import dev.holdfast.exec.query.Subplan;
import dev.holdfast.exec.query.aggregate.Aggregate;
import dev.holdfast.exec.query.join.FromClause;
import dev.holdfast.exec.query.join.Relation;
import dev.holdfast.exec.query.window.Window;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds an assertion's key. It works out, from the scans upwards, for which values a condition
 * {@code value = k} could be pushed down to them. The result rows with such a value depend only on
 * the scanned rows that have it. A plan that it does not know has no such value, which is always
 * safe.
 */
final class KeyFinder {
    /**
     * By the index of an argument of the subquery that is being examined, the rows that it looks up
     * by that argument.
     */
    private final Map<Integer, List<KeyCandidate>> byArgument = new HashMap<>();

    private KeyFinder() {}

    /** Null if there is no key. {@code scans} are those of the plan, by number. */
    static @Nullable AssertionKey find(Plan plan, List<NumberedScan> scans) {
        List<KeyCandidate> all =
                PlanWalk.sharesAScan(plan) ? List.of() : new KeyFinder().of(withoutLimit(plan));
        List<KeyCandidate> usable = all.stream().filter(KeyCandidate::stated).toList();
        if (usable.isEmpty()) {
            usable = all.stream().filter(candidate -> isOfPrimaryKey(candidate, scans)).toList();
        }
        Set<Integer> covered =
                usable.stream()
                        .<Set<Integer>>map(candidate -> candidate.columns().keySet())
                        .max(Comparator.comparingInt(Set::size))
                        .orElse(Set.of());
        if (covered.isEmpty()) {
            return null;
        }
        int first = Collections.min(covered);
        List<KeyCandidate> parts =
                usable.stream()
                        .filter(candidate -> candidate.columns().keySet().equals(covered))
                        .sorted(Comparator.comparingInt(candidate -> column(candidate, first).id()))
                        .toList();
        List<AssertionKey.KeyColumns> keyed = new ArrayList<>();
        for (int scan : covered) {
            List<KeyCandidate.Column> columns =
                    parts.stream().map(part -> column(part, scan)).toList();
            keyed.add(
                    new AssertionKey.KeyColumns(
                            scan,
                            scans.get(scan).table().oid(),
                            columns.stream().map(KeyCandidate.Column::id).toList(),
                            columns.stream().map(KeyCandidate.Column::strict).toList(),
                            columns.stream().allMatch(KeyCandidate.Column::correlated)));
        }
        return new AssertionKey(parts.stream().map(KeyCandidate::type).toList(), keyed);
    }

    private static KeyCandidate.Column column(KeyCandidate candidate, int scan) {
        return Objects.requireNonNull(candidate.columns().get(scan));
    }

    private static boolean isOfPrimaryKey(KeyCandidate candidate, List<NumberedScan> scans) {
        int scan = candidate.columns().firstKey();
        Rule.Key key = scans.get(scan).table().primaryKey();
        return key != null && key.columns().contains(column(candidate, scan).id());
    }

    /** A limit of at least one row has no bearing on whether there is a row. */
    private static Plan withoutLimit(Plan plan) {
        if (plan instanceof Project project) {
            return new Project(withoutLimit(project.input()), project.values());
        }
        return plan instanceof Limit limit
                        && limit.offset() instanceof Expr.Constant offset
                        && offset.value() == null
                        && limit.count() instanceof Expr.Constant count
                        && count.value() instanceof Number rows
                        && rows.longValue() > 0
                ? limit.input()
                : plan;
    }

    private List<KeyCandidate> of(Plan plan) {
        if (plan instanceof NumberedScan scan) {
            return scan.table().columns().stream()
                    .filter(column -> column.type().isComparable())
                    .map(column -> KeyCandidate.of(scan, column))
                    .toList();
        } else if (plan instanceof Filter filter) {
            return filtered(of(filter.input()), filter.condition());
        } else if (plan instanceof Project project) {
            return projected(
                    withSubqueries(of(project.input()), project.values()), project.values());
        } else if (plan instanceof FromClause from) {
            return filtered(of(from.root()), from.condition());
        } else if (plan instanceof Aggregate aggregate) {
            return shown(
                    projected(
                            withSubqueries(of(aggregate.input()), aggregate.expressions()),
                            aggregate.keys()));
        } else if (plan instanceof Window window) {
            return withSubqueries(of(window.input()), window.expressions()).stream()
                    .filter(
                            candidate ->
                                    window.partitionBy().stream()
                                            .anyMatch(key -> shows(candidate, key)))
                    .map(KeyCandidate::asStated)
                    .toList();
        } else if (plan instanceof Distinct distinct) {
            return distinct.keys().size() == distinct.types().size()
                    ? of(distinct.input())
                    : among(of(distinct.input()), distinct.keys());
        } else if (plan instanceof Sort sort) {
            return of(sort.input());
        } else if (plan instanceof Materialized shared && shared.isInlined()) {
            return of(shared.input());
        } else if (plan instanceof Append || plan instanceof BagOperation) {
            return plan.inputs().stream()
                    .map(this::of)
                    .reduce(KeyFinder::pairedByPosition)
                    .orElseThrow();
        } else if (plan instanceof Limit limit) {
            // What it looks up by an argument still counts.
            of(limit.input());
        }
        return List.of();
    }

    private List<KeyCandidate> of(Relation relation) {
        if (relation instanceof Relation.Leaf leaf) {
            return leaf.arguments().isEmpty()
                    ? of(leaf.plan()).stream()
                            .map(candidate -> candidate.shifted(leaf.offset()))
                            .toList()
                    : List.of();
        }
        Relation.Pair pair = (Relation.Pair) relation;
        List<KeyCandidate> left = of(pair.left());
        List<KeyCandidate> right = of(pair.right());
        if (pair.right() instanceof Relation.Leaf lateral && !lateral.arguments().isEmpty()) {
            KeyFinder inner = new KeyFinder();
            inner.of(lateral.plan());
            left = withLookUps(left, inner, lateral.arguments());
        }
        return switch (pair.kind()) {
            case LEFT -> outerJoined(left, right, pair.condition(), false);
            case RIGHT -> outerJoined(right, left, pair.condition(), false);
            case FULL -> outerJoined(left, right, pair.condition(), true);
            default ->
                    filtered(
                            Stream.concat(left.stream(), right.stream()).toList(),
                            pair.condition());
        };
    }

    /**
     * The side that may be padded with NULL has groups only by way of an equality with the side
     * that is {@code kept}.
     */
    private static List<KeyCandidate> outerJoined(
            List<KeyCandidate> kept, List<KeyCandidate> padded, Expr on, boolean full) {
        List<KeyCandidate> result = new ArrayList<>();
        for (KeyCandidate candidate : kept) {
            KeyCandidate partner =
                    padded.stream()
                            .filter(
                                    other ->
                                            Exprs.conjuncts(on).stream()
                                                    .anyMatch(
                                                            term ->
                                                                    equates(
                                                                            term, candidate,
                                                                            other)))
                            .findFirst()
                            .orElse(null);
            if (!full) {
                result.add(partner == null ? candidate : candidate.with(partner.strict()));
            } else if (partner != null) {
                result.add(candidate.with(partner).at(List.of()));
            }
        }
        return result;
    }

    private static boolean equates(Expr term, KeyCandidate first, KeyCandidate second) {
        return term instanceof Expr.Compare compare
                && compare.operator() == Comparison.EQUAL
                && first.type().equals(second.type())
                && ((shows(first, compare.left()) && shows(second, compare.right()))
                        || (shows(second, compare.left()) && shows(first, compare.right())));
    }

    private List<KeyCandidate> filtered(List<KeyCandidate> input, Expr condition) {
        List<KeyCandidate> candidates = new ArrayList<>(input);
        List<Expr> terms = Exprs.conjuncts(condition);
        for (Expr term : terms) {
            if (term instanceof Expr.Compare compare && compare.operator() == Comparison.EQUAL) {
                KeyCandidate left = showing(candidates, compare.left());
                KeyCandidate right = showing(candidates, compare.right());
                if (left != null
                        && right != null
                        && !left.equals(right)
                        && equates(term, left, right)) {
                    candidates.remove(right);
                    candidates.set(
                            candidates.indexOf(left),
                            left.with(right)
                                    .strict()
                                    .at(
                                            Stream.concat(
                                                            left.positions().stream(),
                                                            right.positions().stream())
                                                    .toList()));
                }
            } else if (term instanceof Expr.Not not
                    && not.operand() instanceof Expr.IsNull isNull) {
                candidates.replaceAll(
                        candidate ->
                                shows(candidate, isNull.operand())
                                        ? candidate.strict()
                                        : candidate);
            }
        }
        for (Expr term : terms) {
            candidates.replaceAll(candidate -> withMembership(candidate, term));
        }
        List<KeyCandidate> result = withSubqueries(candidates, terms);
        for (Expr term : terms) {
            if (term instanceof Expr.Compare compare && compare.operator() == Comparison.EQUAL) {
                noteLookUp(showing(result, compare.left()), compare.right());
                noteLookUp(showing(result, compare.right()), compare.left());
            }
        }
        return result;
    }

    /**
     * {@code value IN (subquery)} is a join on an equality. So is NOT IN, if no NULL can make it
     * unknown.
     */
    private static KeyCandidate withMembership(KeyCandidate candidate, Expr term) {
        Expr test = term instanceof Expr.Not not ? not.operand() : term;
        if (test instanceof Expr.Subquery subquery
                && subquery.body() instanceof Subplan body
                && body.kind() == Subplan.Kind.ANY
                && !body.isCorrelated()
                && body.test() instanceof Expr.Compare compare
                && compare.operator() == Comparison.EQUAL) {
            int argument = SubqueryState.indexOf(Exprs.withoutWidening(compare.left()));
            KeyCandidate member = showing(new KeyFinder().of(body.plan()), compare.right());
            if (argument >= 0
                    && member != null
                    && member.type().equals(candidate.type())
                    && shows(candidate, subquery.arguments().get(argument))
                    && (!(term instanceof Expr.Not) || (candidate.notNull() && member.notNull()))) {
                return candidate.with(member).strict();
            }
        }
        return candidate;
    }

    private List<KeyCandidate> withSubqueries(List<KeyCandidate> input, List<Expr> expressions) {
        List<KeyCandidate> candidates = input;
        for (Expr.Subquery subquery : PlanWalk.subqueries(expressions)) {
            KeyFinder inner = new KeyFinder();
            inner.of(((Subplan) subquery.body()).plan());
            candidates = withLookUps(candidates, inner, subquery.arguments());
        }
        return candidates;
    }

    /** What a subquery looks up by an argument has the key of the value that is passed for it. */
    private List<KeyCandidate> withLookUps(
            List<KeyCandidate> input, KeyFinder inner, List<Expr> arguments) {
        List<KeyCandidate> candidates = new ArrayList<>(input);
        inner.byArgument.forEach(
                (index, lookUps) -> {
                    for (KeyCandidate lookUp : lookUps) {
                        candidates.replaceAll(
                                candidate ->
                                        shows(candidate, arguments.get(index))
                                                        && candidate.type().equals(lookUp.type())
                                                ? candidate.with(lookUp)
                                                : candidate);
                        noteLookUp(lookUp, arguments.get(index));
                    }
                });
        return candidates;
    }

    private void noteLookUp(@Nullable KeyCandidate candidate, Expr value) {
        int argument = SubqueryState.indexOf(Exprs.withoutWidening(value));
        if (candidate != null && argument >= 0) {
            byArgument
                    .computeIfAbsent(argument, first -> new ArrayList<>())
                    .add(candidate.correlated());
        }
    }

    private static List<KeyCandidate> projected(List<KeyCandidate> input, List<Expr> values) {
        return input.stream()
                .map(
                        candidate ->
                                candidate.at(
                                        IntStream.range(0, values.size())
                                                .filter(i -> shows(candidate, values.get(i)))
                                                .boxed()
                                                .toList()))
                .toList();
    }

    /**
     * A step that combines rows keeps the groups of those values only by which it tells rows apart.
     */
    private static List<KeyCandidate> among(List<KeyCandidate> input, Collection<Integer> keys) {
        return input.stream()
                .filter(candidate -> !Collections.disjoint(candidate.positions(), keys))
                .map(KeyCandidate::asStated)
                .toList();
    }

    private static List<KeyCandidate> shown(List<KeyCandidate> input) {
        return input.stream()
                .filter(candidate -> !candidate.positions().isEmpty())
                .map(KeyCandidate::asStated)
                .toList();
    }

    private static List<KeyCandidate> pairedByPosition(
            List<KeyCandidate> left, List<KeyCandidate> right) {
        List<KeyCandidate> paired = new ArrayList<>();
        for (KeyCandidate first : left) {
            for (KeyCandidate second : right) {
                List<Integer> common =
                        first.positions().stream().filter(second.positions()::contains).toList();
                if (!common.isEmpty() && first.type().equals(second.type())) {
                    paired.add(first.with(second).at(common));
                }
            }
        }
        return paired;
    }

    private static @Nullable KeyCandidate showing(List<KeyCandidate> candidates, Expr value) {
        return candidates.stream()
                .filter(candidate -> shows(candidate, value))
                .findFirst()
                .orElse(null);
    }

    private static boolean shows(KeyCandidate candidate, Expr value) {
        return Exprs.withoutWidening(value) instanceof Expr.Column column
                && candidate.positions().contains(column.position());
    }
}
