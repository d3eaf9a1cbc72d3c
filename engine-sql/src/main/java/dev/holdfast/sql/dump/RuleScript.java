package dev.holdfast.sql.dump;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.text.RelationLabels;
import dev.holdfast.catalog.text.TriggerText;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The statements that give the tables of a dump their constraints, indexes and triggers. */
record RuleScript(CatalogScript schema) {
    /**
     * With {@code last}, the rules that need every relation and every row. Otherwise the others.
     */
    List<String> rules(boolean last, Predicate<IndexDef> uncomputable) {
        List<String> script = new ArrayList<>();
        for (TableDef table : schema.tables()) {
            addConstraints(
                    table,
                    last,
                    each ->
                            !CatalogScript.isInline(each)
                                    && !(each.rule() instanceof Rule.Key)
                                    && !(each.rule() instanceof Rule.ForeignKey),
                    script);
            // Keys are tried in the order of their indexes, which decides the error that a row
            // gets.
            List<IndexDef> indexes =
                    table.indexes().stream()
                            .filter(
                                    index ->
                                            !isOfAssertion(table, index)
                                                    && comesLast(table, index) == last)
                            .toList();
            indexes.forEach(index -> script.add(create(table, index, uncomputable)));
            indexes.forEach(index -> addAttachment(table, index, script));
        }
        for (TableDef table : schema.tables()) {
            addConstraints(table, last, each -> each.rule() instanceof Rule.ForeignKey, script);
        }
        return script;
    }

    /** The triggers that call routines. One that calls Java is written among the constraints. */
    List<String> triggers() {
        List<String> script = new ArrayList<>();
        for (TableDef table : TriggerDef.relations(schema.catalog())) {
            for (TriggerDef trigger : TriggerDef.on(schema.catalog(), table)) {
                if (!trigger.callsJava() && !SchemaDef.isTemporary(table)) {
                    addTrigger(table, trigger, script);
                }
            }
        }
        return script;
    }

    /** Such an index is made by its assertion. */
    boolean isOfAssertion(TableDef table, IndexDef index) {
        PartitionTree tree = new PartitionTree(schema.catalog());
        Part origin = Part.index(tree.rootOf(table).oid(), tree.origin(table, index.oid()));
        return schema.catalog().assertions().stream()
                .anyMatch(assertion -> assertion.indexes().contains(origin));
    }

    private String create(TableDef table, IndexDef index, Predicate<IndexDef> uncomputable) {
        ConstraintDef key = table.constraintOf(index);
        if (key != null) {
            return CatalogScript.alterOnly(table) + add(table, key);
        }
        String create = schema.text(table).index(index);
        return uncomputable.test(index)
                ? "-- This index cannot be computed for some rows. Correct them, then create it.\n"
                        + create.lines().map(line -> "-- " + line).collect(Collectors.joining("\n"))
                : create;
    }

    private void addAttachment(TableDef table, IndexDef index, List<String> script) {
        int inherited = table.form().inheritedFrom(index.oid());
        if (inherited != 0) {
            TableDef parent =
                    Objects.requireNonNull(new PartitionTree(schema.catalog()).parentOf(table));
            script.add(
                    "ALTER INDEX "
                            + parent.qualifiedName()
                                    .sibling(parent.index(inherited).name())
                                    .toFullSql()
                            + " ATTACH PARTITION "
                            + table.qualifiedName().sibling(index.name()).toFullSql());
        }
    }

    private void addConstraints(
            TableDef table, boolean last, Predicate<ConstraintDef> chosen, List<String> script) {
        for (ConstraintDef constraint : table.constraints()) {
            if (!chosen.test(constraint) || comesLast(table, constraint.rule()) != last) {
                continue;
            }
            if (constraint.rule() instanceof TriggerRule) {
                TriggerDef trigger = TriggerDef.of(schema.catalog(), table, constraint);
                if (trigger.callsJava()) {
                    addTrigger(table, trigger, script);
                }
            } else if (table.form().inheritedFrom(constraint.oid()) == 0) {
                script.add(CatalogScript.alter(table) + add(table, constraint));
            }
        }
    }

    private String add(TableDef table, ConstraintDef constraint) {
        return "ADD CONSTRAINT "
                + Names.quote(constraint.name())
                + " "
                + schema.text(table).constraint(constraint);
    }

    private void addTrigger(TableDef table, TriggerDef trigger, List<String> script) {
        TriggerText text = new TriggerText(schema.catalog(), table, trigger);
        script.add(text.create());
        if (trigger.mode() != TriggerDef.Mode.ORIGIN) {
            script.add(text.alterMode());
        }
    }

    private boolean comesLast(TableDef table, Rule rule) {
        return CatalogScript.holdsRelations(table)
                || RelationLabels.namesRelation(rule)
                || (rule instanceof Rule.Check check && schema.callsAfterViews(check.condition()))
                || (rule instanceof Rule.ForeignKey key
                        && CatalogScript.holdsRelations(schema.catalog().table(key.parentOid())));
    }

    /** A key's index never does, since a view or a regclass may need it. */
    private static boolean comesLast(TableDef table, IndexDef index) {
        return table.constraintOf(index) == null
                && (RelationLabels.namesRelation(index.shape().predicate())
                        || index.shape().terms().stream()
                                .anyMatch(term -> RelationLabels.namesRelation(term.value())));
    }
}
