package dev.holdfast.spark.verdict;

import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.IndexKey;
import dev.holdfast.core.table.KeyOperator;
import dev.holdfast.core.type.Range;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
import dev.holdfast.exec.constraint.NewKeyEnforcer;
import dev.holdfast.exec.constraint.ParentKeys;
import dev.holdfast.exec.constraint.UniqueEnforcer;
import dev.holdfast.exec.load.reject.KeyErrors;
import dev.holdfast.exec.load.reject.RowErrors;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.spark.task.KeyRule;
import dev.holdfast.spark.task.TablePlan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Takes the exact keys of a table's contested rows out of their batches. */
final class ClaimMaker {
    private final TablePlan table;
    private final List<NewKeyEnforcer> enforcers;
    private final long seed;
    private final WriteContext context;
    private final Map<Integer, ParentKeys> parentKeys = new HashMap<>();

    /** The columns of one rule in one batch, in the order of its index. */
    private final class Columns {
        final Vector[] all;
        final List<KeyOperator> operators;
        private final int index;
        private final int size;
        private final Map<List<Integer>, long[]> hashes = new HashMap<>();

        Columns(Vector[] all, IndexDef index, int size) {
            this.all = all;
            this.operators = index.key().operators();
            this.index = index.oid();
            this.size = size;
        }

        /** Under a rule with operators, it has a place apart from the uses that they compare. */
        KeyUse whole(ContestedRow row, int at, boolean isReference) {
            ExactKey key = key(IntStream.range(0, all.length).boxed().toList(), at);
            return new KeyUse(
                    row,
                    new KeyUse.Place(operators.isEmpty() ? index : -index, key),
                    isReference,
                    null);
        }

        /** Null if no operator can hold: for a NULL, or for an empty range. */
        @Nullable KeyUse withOperands(ContestedRow row, int at, boolean isReference) {
            List<Integer> equal = new ArrayList<>();
            List<SqlType> types = new ArrayList<>();
            List<Range> ranges = new ArrayList<>();
            List<ExactKey> unequal = new ArrayList<>();
            if (ParentKeys.hasNull(all, at)) {
                return null;
            }
            for (int i = 0; i < all.length; i++) {
                switch (operators.get(i)) {
                    case EQUAL -> equal.add(i);
                    case UNEQUAL -> unequal.add(key(List.of(i), at));
                    case OVERLAPS -> {
                        types.add(all[i].type());
                        ranges.add((Range) Objects.requireNonNull(all[i].get(at)));
                    }
                }
            }
            return ranges.stream().anyMatch(Range::isEmpty)
                    ? null
                    : new KeyUse(
                            row,
                            new KeyUse.Place(index, key(equal, at)),
                            isReference,
                            new Operands(types, ranges, unequal));
        }

        private ExactKey key(List<Integer> places, int at) {
            Vector[] chosen = places.stream().map(place -> all[place]).toArray(Vector[]::new);
            long[] ofBatch =
                    hashes.computeIfAbsent(
                            places,
                            first -> {
                                long[] computed = new long[size];
                                Keys.hash(chosen, size, seed, computed);
                                return computed;
                            });
            return ExactKey.of(chosen, at, ofBatch[at]);
        }
    }

    ClaimMaker(TablePlan table, long seed, WriteContext context) {
        this.table = table;
        this.enforcers = context.rules(context.catalog().table(table.oid())).keys();
        this.seed = seed;
        this.context = context;
    }

    /** The ids of the columns that the rules between rows read. */
    List<Integer> keyColumns() {
        return enforcers.stream().flatMap(rule -> rule.columns().stream()).distinct().toList();
    }

    /**
     * Gives each of some rows its claims.
     *
     * @param keys has their {@link #keyColumns}
     * @param isSure says whether the row at an index has a good parent, if its key is whole
     */
    void addClaims(
            List<ContestedRow> rows,
            Batch keys,
            List<RowErrors> errors,
            BiPredicate<Integer, KeyRule> isSure) {
        for (int number = 0; number < enforcers.size(); number++) {
            KeyRule rule = table.rules().get(number);
            if (enforcers.get(number) instanceof UniqueEnforcer unique) {
                addHolders(number, unique.index(), rows, keys, errors);
            } else {
                addReferences(
                        number,
                        (ForeignKeyEnforcer) enforcers.get(number),
                        rows,
                        keys,
                        errors,
                        at -> isSure.test(at, rule));
            }
        }
    }

    private void addHolders(
            int number,
            IndexDef index,
            List<ContestedRow> rows,
            Batch keys,
            List<RowErrors> errors) {
        IndexKey shape = index.key();
        boolean told =
                !KeyErrors.isUntold(index, context.catalog().table(table.oid()), context.catalog());
        Columns columns = new Columns(shape.of(keys), index, rows.size());
        for (int at = 0; at < rows.size(); at++) {
            ContestedRow row = rows.get(at);
            if (errors.get(at).hasKey(shape, columns.all, at)) {
                KeyUse same =
                        shape.isEquality() || index.unique() ? columns.whole(row, at, false) : null;
                KeyUse match = shape.isEquality() ? same : columns.withOperands(row, at, false);
                row.claims.add(
                        new Claim(
                                number,
                                told && errors.get(at).canCheck(index.columns()),
                                match,
                                same));
            }
        }
    }

    private void addReferences(
            int number,
            ForeignKeyEnforcer rule,
            List<ContestedRow> rows,
            Batch keys,
            List<RowErrors> errors,
            IntPredicate isSure) {
        TableDef parent = context.catalog().table(rule.key().parentOid());
        IndexDef index = parent.index(rule.key().parentIndexOid());
        Vector[] sought =
                parentKeys
                        .computeIfAbsent(
                                number,
                                first ->
                                        new ParentKeys(
                                                rule.key(),
                                                parent,
                                                context.zone(),
                                                context.arena()))
                        .of(keys);
        Vector[] own = parent.oid() == table.oid() ? index.key().of(keys) : null;
        Columns columns = new Columns(sought, index, rows.size());
        for (int at = 0; at < rows.size(); at++) {
            ContestedRow row = rows.get(at);
            if (row.line == ContestedRow.STORED
                    || rule.exempts(keys, at)
                    || !errors.get(at).canCheck(rule.columns())) {
                continue;
            }
            if (ParentKeys.hasNull(sought, at)) {
                row.claims.add(new Claim(number, true, null, null));
            } else if (!isSure.test(at) && (own == null || !Keys.equal(sought, at, own, at))) {
                // A row that is its own parent has one whenever it is kept, and so claims none.
                KeyUse same = columns.whole(row, at, true);
                row.claims.add(
                        new Claim(
                                number,
                                true,
                                rule.key().period() ? columns.withOperands(row, at, true) : same,
                                same));
            }
        }
    }
}
