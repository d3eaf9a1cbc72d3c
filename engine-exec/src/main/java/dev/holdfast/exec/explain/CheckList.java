package dev.holdfast.exec.explain;

import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Generation;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.text.TableText;
import dev.holdfast.catalog.text.TriggerText;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.assertion.AssertionChecks;
import dev.holdfast.exec.dml.Merge;
import dev.holdfast.exec.write.Assignments;
import dev.holdfast.exec.write.RowAction;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Lists the rules that writes to a table may be checked against, and follows referential actions
 * into other tables.
 */
final class CheckList {
    /** A deletion if {@code assigned} is null. */
    private record Write(TableDef table, @Nullable List<Integer> assigned, boolean inserts) {
        Write withGenerated() {
            if (assigned == null) {
                return this;
            }
            BitSet all = new BitSet();
            assigned.forEach(all::set);
            all.or(Generation.affectedBy(table, all));
            return new Write(table, all.stream().boxed().toList(), inserts);
        }
    }

    private final Catalog catalog;
    private final AssertionChecks assertions;
    private final Set<Write> seen = new HashSet<>();
    private final ArrayDeque<Write> pending = new ArrayDeque<>();
    private final Set<String> lines = new LinkedHashSet<>();

    CheckList(Catalog catalog, AssertionChecks assertions) {
        this.catalog = catalog;
        this.assertions = assertions;
    }

    void insert(TableDef table) {
        add(new Write(table, table.columns().stream().map(ColumnDef::id).toList(), true));
    }

    void update(TableDef table, Assignments set) {
        add(new Write(table, set.columns().stream().map(ColumnDef::id).toList(), false));
    }

    void delete(TableDef table) {
        add(new Write(table, null, false));
    }

    void merge(TableDef table, Merge.Clause clause) {
        if (clause.action() == RowAction.INSERT) {
            insert(table);
        } else if (clause.action() == RowAction.UPDATE) {
            update(table, clause.values());
        } else if (clause.action() == RowAction.DELETE) {
            delete(table);
        }
    }

    List<String> lines() {
        while (!pending.isEmpty()) {
            Write write = pending.remove().withGenerated();
            if (write.assigned != null) {
                ownRules(write.table, write.assigned);
            }
            triggers(write);
            for (AssertionDef assertion : catalog.assertions()) {
                if (assertion.tables().contains(write.table.oid())) {
                    line(
                            write.table,
                            assertion.name(),
                            "ASSERTION, "
                                    + assertions.planOf(assertion, catalog).describe(write.table));
                }
            }
            if (!write.inserts) {
                catalog.referencesTo(write.table.oid())
                        .forEach(reference -> referenced(reference, write.assigned));
            }
        }
        return List.copyOf(lines);
    }

    private void add(Write write) {
        if (seen.add(write)) {
            pending.add(write);
        }
    }

    /** In the order of the write pipeline. */
    private void ownRules(TableDef table, List<Integer> assigned) {
        TableText text = TableText.exact(catalog, table);
        for (ColumnDef column : table.columns()) {
            if (assigned.contains(column.id()) && isLimited(column.type())) {
                line(table, column.name(), column.type().toString());
            }
        }
        table.constraints().stream()
                .filter(constraint -> applies(constraint, assigned))
                .sorted(Comparator.comparingInt(CheckList::stage))
                .forEach(constraint -> line(table, constraint.name(), text.constraint(constraint)));
        for (IndexDef index : table.indexes()) {
            if (index.unique()
                    && table.constraintOf(index) == null
                    && !Collections.disjoint(index.columnsRead(), assigned)) {
                line(table, index.name(), "UNIQUE " + text.indexBody(index));
            }
        }
    }

    private void triggers(Write write) {
        List<Integer> assigned = write.assigned;
        TriggerRule.Event event =
                write.inserts
                        ? TriggerRule.Event.INSERT
                        : assigned == null ? TriggerRule.Event.DELETE : TriggerRule.Event.UPDATE;
        for (TriggerDef trigger : TriggerDef.on(catalog, write.table)) {
            if (trigger.mode() != TriggerDef.Mode.DISABLED
                    && trigger.rule()
                            .firesOn(
                                    event,
                                    column -> assigned != null && assigned.contains(column))) {
                line(
                        write.table,
                        trigger.name(),
                        new TriggerText(catalog, write.table, trigger).summary());
            }
        }
    }

    private static boolean isLimited(SqlType type) {
        return type.hasDomain()
                || (type.isArray()
                        ? isLimited(type.element())
                        : type.isBounded()
                                && (type.kind().isText() || type.kind() == TypeKind.NUMERIC));
    }

    /**
     * An old row may break a rule that is not validated, so any change of it is checked against
     * that.
     */
    private static boolean applies(ConstraintDef constraint, List<Integer> assigned) {
        boolean rowRule =
                constraint.rule() instanceof Rule.NotNull
                        || constraint.rule() instanceof Rule.Check;
        return constraint.enforced()
                && !(constraint.rule() instanceof TriggerRule)
                && ((rowRule && !constraint.validated())
                        || constraint.rule().columns().isEmpty()
                        || !Collections.disjoint(constraint.rule().columns(), assigned));
    }

    private static int stage(ConstraintDef constraint) {
        return "ncpuxft".indexOf(constraint.rule().code());
    }

    private void referenced(Catalog.Reference reference, @Nullable List<Integer> assigned) {
        Rule.ForeignKey key = reference.key();
        if (!reference.constraint().enforced()
                || (assigned != null && Collections.disjoint(key.parentColumns(), assigned))) {
            return;
        }
        line(
                reference.child(),
                reference.constraint().name(),
                TableText.exact(catalog, reference.child()).constraint(reference.constraint()));
        Rule.Action action = assigned == null ? key.onDelete() : key.onUpdate();
        switch (action.kind()) {
            case CASCADE ->
                    add(
                            new Write(
                                    reference.child(),
                                    assigned == null ? null : key.columns(),
                                    false));
            case SET_NULL, SET_DEFAULT ->
                    add(
                            new Write(
                                    reference.child(),
                                    action.columns().isEmpty() ? key.columns() : action.columns(),
                                    false));
            case NO_ACTION, RESTRICT -> {}
        }
    }

    private void line(TableDef table, String name, String rule) {
        lines.add(Names.quote(table.name()) + "." + Names.quote(name) + ": " + rule);
    }
}
