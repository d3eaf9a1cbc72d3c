package dev.holdfast.exec.constraint;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.expr.eval.Evaluator;
import dev.holdfast.exec.expr.rule.CheckEnforcer;
import dev.holdfast.exec.expr.rule.Enforcer;
import dev.holdfast.exec.expr.rule.IndexExpressionEnforcer;
import dev.holdfast.exec.expr.rule.NonEmptyEnforcer;
import dev.holdfast.exec.expr.rule.NotNullEnforcer;
import dev.holdfast.exec.expr.rule.PartitionEnforcer;
import dev.holdfast.exec.expr.rule.RowEnforcer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The enforcers of one version of a table, each list in the order in which errors are reported. */
public final class TableRules {
    private final TableDef table;
    private final List<RowEnforcer> writeRules;
    private final List<RowEnforcer> rowRules = new ArrayList<>();
    private final List<IndexExpressionEnforcer> indexExpressions = new ArrayList<>();
    private final List<UniqueEnforcer> uniqueKeys = new ArrayList<>();
    private final List<ForeignKeyEnforcer> foreignKeys = new ArrayList<>();
    private final List<NewKeyEnforcer> keys = new ArrayList<>();

    private final List<Expr> withRoutines = new ArrayList<>(0);

    public TableRules(TableDef table) {
        this.table = table;
        for (ColumnDef column : table.storedColumns()) {
            noteRoutines(column.defaultValue());
        }
        List<NotNullEnforcer> notNulls = new ArrayList<>();
        List<CheckEnforcer> checks = new ArrayList<>();
        for (ConstraintDef constraint : table.constraints()) {
            if (!constraint.enforced()) {
                continue;
            }
            if (constraint.rule() instanceof Rule.NotNull rule) {
                notNulls.add(new NotNullEnforcer(table, constraint.name(), rule.column()));
            } else if (constraint.rule() instanceof Rule.Check rule) {
                checks.add(new CheckEnforcer(table, constraint.name(), rule));
                noteRoutines(rule.condition());
            } else if (constraint.rule() instanceof Rule.ForeignKey rule) {
                foreignKeys.add(new ForeignKeyEnforcer(table, constraint, rule));
            }
        }
        notNulls.sort(Comparator.comparingInt(NotNullEnforcer::column));
        checks.sort(Comparator.comparing(CheckEnforcer::name));
        rowRules.addAll(notNulls);
        rowRules.addAll(checks);
        for (IndexDef index : table.indexes()) {
            if (index.unique() && index.isExclusion()) {
                rowRules.add(
                        new NonEmptyEnforcer(
                                table,
                                index.name(),
                                index.columns().get(index.columns().size() - 1)));
            }

            IndexExpressionEnforcer computed =
                    index.isStored() ? null : IndexExpressionEnforcer.of(table, index);
            if (computed != null) {
                indexExpressions.add(computed);
            }
        }
        this.writeRules = table.isPartitioned() && !table.isPartition() ? routed() : rowRules;
        rowRules.addAll(indexExpressions);
        table.indexes().stream()
                .filter(IndexDef::isRule)
                .forEach(index -> uniqueKeys.add(new UniqueEnforcer(table, index)));
        keys.addAll(uniqueKeys);
        keys.addAll(foreignKeys);
    }

    /** The same rules, without the foreign keys that are not to be checked. */
    public TableRules(TableRules all, Predicate<ConstraintDef> suspended) {
        table = all.table;
        writeRules = all.writeRules;
        rowRules.addAll(all.rowRules);
        indexExpressions.addAll(all.indexExpressions);
        uniqueKeys.addAll(all.uniqueKeys);
        foreignKeys.addAll(all.foreignKeys);
        foreignKeys.removeIf(key -> suspended.test(key.constraint()));
        keys.addAll(uniqueKeys);
        keys.addAll(foreignKeys);
    }

    @SuppressWarnings("ReferenceEquality") // A definition's identity is its version.
    public boolean isFor(TableDef version) {
        return table == version;
    }

    /**
     * Every rule that stored rows must obey. A verification goes through these. The expressions of
     * an index that stores nothing are not among them: a database of format 1 may hold rows for
     * which they fail.
     */
    public List<Enforcer> all() {
        List<Enforcer> all = new ArrayList<>(rowRules);
        all.removeAll(indexExpressions);
        all.addAll(keys);
        return all;
    }

    /**
     * What a written row must pass: the {@link #rowRules}, or in a partitioned table those of the
     * row's partition.
     */
    public List<RowEnforcer> writeRules() {
        return writeRules;
    }

    private List<RowEnforcer> routed() {
        List<RowEnforcer> rules = new ArrayList<>(indexExpressions);
        rules.add(
                0,
                new PartitionEnforcer(
                        table, List.copyOf(rowRules), leaf -> new TableRules(leaf).rowRules()));
        return rules;
    }

    public List<RowEnforcer> rowRules() {
        return rowRules;
    }

    /** They are also among the {@link #rowRules}. */
    public List<IndexExpressionEnforcer> indexExpressions() {
        return indexExpressions;
    }

    public List<UniqueEnforcer> uniqueKeys() {
        return uniqueKeys;
    }

    public List<ForeignKeyEnforcer> foreignKeys() {
        return foreignKeys;
    }

    /** The unique keys, and then the foreign keys. */
    public List<NewKeyEnforcer> keys() {
        return keys;
    }

    /** The defaults and CHECKs that call routines. */
    public List<Expr> withRoutines() {
        return withRoutines;
    }

    private void noteRoutines(@Nullable Expr expr) {
        if (expr != null && Evaluator.callsRoutine(expr)) {
            withRoutines.add(expr);
        }
    }
}
