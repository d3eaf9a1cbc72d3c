package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
import dev.holdfast.exec.constraint.KeyCheck;
import dev.holdfast.exec.constraint.TableRules;
import dev.holdfast.exec.constraint.UniqueEnforcer;
import dev.holdfast.exec.context.TableAccess;
import dev.holdfast.exec.expr.rule.Enforcer;
import dev.holdfast.exec.expr.rule.IndexExpressionEnforcer;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.expr.rule.RowEnforcer;
import dev.holdfast.exec.expr.rule.Violations;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.roaringbitmap.RoaringBitmap;

/** Checks the rows that one snapshot sees against rules that are newly claimed to hold. */
final class Validation {
    private final DdlContext context;
    private final TableDef table;
    private final StoredRows rows;
    private final TableRules rules;
    private final Consumer<ViolatingRows> onViolation;

    Validation(StoredRows rows, Consumer<ViolatingRows> onViolation) {
        this.context = rows.context();
        this.table = rows.table();
        this.rows = rows;
        this.rules = new TableRules(table);
        this.onViolation = onViolation;
    }

    /**
     * {@code suspects} has, for each index that was just built, the rows of {@code earlier} that
     * may be duplicates.
     */
    void checkKeys(Map<Integer, RoaringBitmap> suspects, StoredRows earlier) {
        for (UniqueEnforcer key : rules.uniqueKeys()) {
            RoaringBitmap doubtful = suspects.get(key.index().storeId());
            int[] found =
                    doubtful == null
                            ? new int[0]
                            : DuplicateFinder.find(key, doubtful, earlier, rows);
            if (found.length > 0) {
                OffendingRow first = rows.row(found[0], key.columns());
                report(
                        key,
                        found,
                        key.explain(first)
                                .withDetail(
                                        "Key "
                                                + first.describe(table, key.columns())
                                                + (key.index().isExclusion()
                                                        ? " conflicts with another key."
                                                        : " is duplicated.")));
            }
        }
    }

    /** Checks the other rules that are valid now and were not in {@code before}. */
    void checkRulesNewSince(TableDef before) {
        Predicate<Enforcer> newlyValid =
                enforcer -> {
                    if (enforcer instanceof IndexExpressionEnforcer computed) {
                        return before.indexes().stream()
                                .noneMatch(old -> old.oid() == computed.index().oid());
                    }
                    ConstraintDef constraint =
                            enforcer instanceof ForeignKeyEnforcer key
                                    ? key.constraint()
                                    : Objects.requireNonNull(table.findConstraint(enforcer.name()));
                    return constraint.validated()
                            && before.constraints().stream()
                                    .noneMatch(
                                            old ->
                                                    old.oid() == constraint.oid()
                                                            && old.validated());
                };
        if (table.isPartition()) {
            rules.rowRules().stream()
                    .filter(newlyValid)
                    .filter(rule -> !holdsInParent(rule))
                    .forEach(rule -> new PartitionRows(context).check(table, rule));
        }
        rules.rowRules().stream().filter(newlyValid).forEach(this::check);
        rules.foreignKeys().stream().filter(newlyValid).forEach(this::check);
    }

    private boolean holdsInParent(RowEnforcer rule) {
        int inherited =
                table.form()
                        .inheritedFrom(
                                rule instanceof IndexExpressionEnforcer computed
                                        ? computed.index().oid()
                                        : Objects.requireNonNull(table.findConstraint(rule.name()))
                                                .oid());
        TableDef parent = context.catalog().tableOfConstraint(inherited);
        return inherited != 0 && (parent == null || parent.constraint(inherited).validated());
    }

    private void check(RowEnforcer rule) {
        Vector spare = context.arena().vector(SqlType.BOOLEAN);
        BadRows bad = new BadRows();
        rows.scan(
                rule.columns(),
                (batch, ids) -> {
                    Violations found = new Violations(context, -1);
                    rule.check(batch, spare, found);
                    bad.add(found, ids);
                });
        if (bad.firstError() != null) {
            report(rule, bad.toArray(), bad.firstError());
        }
    }

    private void check(ForeignKeyEnforcer key) {
        TableAccess tables = context.tables();
        KeyCheck check =
                key.newBulkCheck(
                        tables.storedForWriting(table).estimatedRows(), tables, context.arena());
        RoaringBitmap doubtful = new RoaringBitmap();
        rows.scan(
                key.columns(),
                (batch, ids) ->
                        check.checkLatest(
                                batch,
                                KeyCheck.Filter.ALL,
                                (index, blocker) -> doubtful.add(ids[index])));
        // That went by the latest state, but a parent may have gone with its child since.
        KeyCheck.Filter seen = key.parentsIn(rows.snapshot(), tables);
        RoaringBitmap orphans = new RoaringBitmap();
        rows.visit(
                doubtful,
                key.columns(),
                (batch, ids) ->
                        check.checkVersions(
                                batch, seen, (index, blocker) -> orphans.add(ids[index])));
        if (!orphans.isEmpty()) {
            report(key, orphans.toArray(), key.explain(rows.row(orphans.first(), key.columns())));
        }
    }

    /** The error of a row, as that of a rule which is being added. */
    static SqlException ofExistingRows(Enforcer rule, SqlException first) {
        return first.state().code().startsWith("23")
                ? first.reworded(rule.existingRowsMessage())
                        .withDetail(first.detail())
                        .withOffence(Objects.requireNonNull(first.offence()))
                : first;
    }

    private void report(Enforcer rule, int[] offenders, SqlException first) {
        onViolation.accept(
                new ViolatingRows(
                        table,
                        rows.snapshot(),
                        rule.name(),
                        rule.columns(),
                        offenders,
                        ofExistingRows(rule, first)));
    }
}
