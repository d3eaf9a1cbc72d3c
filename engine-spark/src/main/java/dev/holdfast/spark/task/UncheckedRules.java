package dev.holdfast.spark.task;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.assertion.AssertionPlan;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.sql.session.SqlSession;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes out of a check's schema the rules that no task can judge, and lists each as unchecked. A
 * task has only some of the rows, and may judge one twice.
 */
public final class UncheckedRules {
    /** A rule, why it goes, and the SQL that drops it. */
    private record Removal(@Nullable String table, String rule, String reason, String sql) {}

    private static final String NOT_ALONE =
            "it may read other rows, or give another answer each time";

    private final SqlSession session;
    private final Set<Integer> given;

    /** {@code given} has the OIDs of the tables with input. */
    public UncheckedRules(SqlSession session, Set<Integer> given) {
        this.session = session;
        this.given = given;
    }

    public void remove(Consumer<Notice> notices) {
        // Dropping a rule of a table may drop those of its partitions, so each search starts anew.
        while (true) {
            Optional<Removal> next =
                    TaskSetup.inStatement(session, context -> find(context).findFirst());
            if (next.isEmpty()) {
                return;
            }
            Removal removal = next.get();
            session.prepare(removal.sql, false).forEach(drop -> session.execute(drop, List.of()));
            notices.accept(
                    new Notice(
                            Notice.Kind.UNCHECKED_RULE,
                            removal.table,
                            null,
                            List.of(),
                            removal.rule + " is not checked on Spark: " + removal.reason));
        }
    }

    /**
     * The defaults that may read other rows, by {@link TaskSetup#defaultName}. Fails if the value
     * of a column that no input gives, or of an index, may do so.
     */
    public Set<String> unfitDefaults() {
        Catalog catalog = session.catalog();
        RoutineReach reach = new RoutineReach(catalog, given);
        Set<String> unfit = new HashSet<>();
        for (int oid : given) {
            TableDef table = catalog.table(oid);
            for (ColumnDef column : table.storedColumns()) {
                if (column.generation() != null && reach.leavesRow(column.generation())) {
                    throw SqlState.FEATURE_NOT_SUPPORTED.error(
                            "\""
                                    + column.name()
                                    + "\" of table \""
                                    + table.name()
                                    + "\" may depend on other rows, which is not supported on Spark");
                }
                DomainDef domain = DomainDef.of(column.type(), catalog);
                Expr value =
                        column.defaultValue() != null || domain == null
                                ? column.defaultValue()
                                : domain.defaultValue();
                if (value != null && reach.leavesRow(value)) {
                    unfit.add(TaskSetup.defaultName(table, column));
                }
            }
        }
        return unfit;
    }

    private Stream<Removal> find(WriteContext context) {
        Catalog catalog = context.catalog();
        RoutineReach reach = new RoutineReach(catalog, given);
        List<Removal> found = new ArrayList<>();
        for (int oid : new TreeSet<>(given)) {
            for (TableDef table : new PartitionTree(catalog).from(catalog.table(oid))) {
                findTriggers(table, catalog, reach, found);
                String name = table.qualifiedName().toFullSql();
                findChecks(
                        table.declared().constraints(),
                        TableNames.label(table),
                        "ALTER TABLE " + name,
                        reach,
                        found);
            }
        }
        for (DomainDef domain : catalog.all(DomainDef.class)) {
            findChecks(
                    domain.constraints(),
                    null,
                    "ALTER DOMAIN " + domain.qualifiedName().toFullSql(),
                    reach,
                    found);
        }
        for (AssertionDef assertion : catalog.assertions()) {
            AssertionPlan plan = context.assertions().planOf(assertion, catalog);
            for (int oid : plan.unkeyedTables()) {
                if (given.contains(oid)) {
                    String reason =
                            "it has no key by which to divide the rows of "
                                    + TableNames.label(catalog.table(oid));
                    found.add(
                            new Removal(
                                    null,
                                    "assertion " + assertion.name(),
                                    reason,
                                    "DROP ASSERTION " + assertion.qualifiedName().toFullSql()));
                }
            }
        }
        return found.stream();
    }

    private static void findTriggers(
            TableDef table, Catalog catalog, RoutineReach reach, List<Removal> found) {
        for (TriggerDef trigger : TriggerDef.on(catalog, table)) {
            if (trigger.mode() == TriggerDef.Mode.DISABLED
                    || !trigger.rule().events().contains(TriggerRule.Event.INSERT)) {
                continue;
            }
            Expr when = trigger.rule().when();
            boolean alone =
                    !trigger.callsJava()
                            && (trigger.builtIn() != null
                                    || !reach.leavesRow(trigger.functionOid()))
                            && (when == null || reach.isRepeatable(when));
            if (!alone || !trigger.before() || !trigger.forEachRow()) {
                String label = TableNames.label(table);
                found.add(
                        new Removal(
                                label,
                                "trigger " + trigger.name() + " of " + label,
                                alone ? "only BEFORE row triggers run there" : NOT_ALONE,
                                "DROP TRIGGER "
                                        + Names.quote(trigger.name())
                                        + " ON "
                                        + table.qualifiedName().toFullSql()));
            }
        }
    }

    private static void findChecks(
            List<ConstraintDef> constraints,
            @Nullable String table,
            String alter,
            RoutineReach reach,
            List<Removal> found) {
        for (ConstraintDef constraint : constraints) {
            if (constraint.enforced()
                    && constraint.rule() instanceof Rule.Check check
                    && !reach.isRepeatable(check.condition())) {
                String rule =
                        "constraint " + constraint.name() + (table == null ? "" : " of " + table);
                found.add(
                        new Removal(
                                table,
                                rule,
                                NOT_ALONE,
                                alter + " DROP CONSTRAINT " + Names.quote(constraint.name())));
            }
        }
    }
}
