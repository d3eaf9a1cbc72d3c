package dev.holdfast.exec.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.store.Store;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.context.SessionState;
import dev.holdfast.exec.query.aggregate.Aggregate;
import dev.holdfast.exec.query.aggregate.AggregateCall;
import dev.holdfast.exec.query.join.FromClause;
import dev.holdfast.exec.query.join.JoinKind;
import dev.holdfast.exec.query.join.Relation;
import dev.holdfast.exec.transaction.Engine;
import dev.holdfast.exec.transaction.SqlTransaction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class PlanDescriptionTest {
    private static final ColumnDef ID =
            new ColumnDef(0, "id", SqlType.INTEGER, null, ColumnDef.Identity.NONE);
    private static final TableDef TABLE =
            TableDef.empty(100, new QualifiedName("public", "t")).plus(ID);
    private static final Scan SCAN = new Scan(TABLE, Expr.Constant.TRUE);
    private static final Expr ONE = new Expr.Constant(SqlType.INTEGER, 1);
    private static final Plan VALUES = new Values(List.of(SqlType.INTEGER), List.of(List.of(ONE)));

    @Test
    void aColumnKeepsItsOriginUntilItIsComputed() {
        Plan project = new Project(Distinct.wholeRows(SCAN), List.of(ONE, ID.reference()));
        Plan sorted = new Sort(project, List.of(new Sort.Key(0, false, false)));
        assertThat(sorted.origin(0)).isNull();
        assertThat(sorted.origin(1)).isEqualTo(new ColumnOrigin(TABLE, ID, false));
        assertThat(new BagOperation(true, sorted, sorted).origin(1)).isNull();
    }

    @Test
    void onlyTheKeysOfAnAggregateHaveAnOrigin() {
        Plan grouped =
                new Aggregate(
                        SCAN,
                        List.of(ID.reference()),
                        List.of(AggregateCall.anyValue(ID.reference())));
        assertThat(grouped.origin(0)).isEqualTo(new ColumnOrigin(TABLE, ID, false));
        assertThat(grouped.origin(1)).isNull();
    }

    @Test
    void anOuterJoinPadsOnlyItsOptionalSide() {
        Relation join =
                new Relation.Pair(
                        JoinKind.LEFT,
                        new Relation.Leaf(SCAN, 0, List.of(), "a"),
                        new Relation.Leaf(SCAN, 2, List.of(), "b"),
                        Expr.Constant.TRUE);
        Plan from =
                new FromClause(join, Collections.nCopies(4, SqlType.INTEGER), Expr.Constant.TRUE);
        assertThat(from.origin(0)).isEqualTo(new ColumnOrigin(TABLE, ID, false));
        assertThat(from.origin(2)).isEqualTo(new ColumnOrigin(TABLE, ID, true));
    }

    @Test
    void aNewKindOfPlanExplainsItselfAmongTheOthers() {
        record Sample(Plan input) implements UnaryPlan {
            @Override
            public Operator open(QueryContext context, BitSet needed) {
                throw new AssertionError("EXPLAIN runs nothing");
            }

            @Override
            public ExplainNode explain(Explainer explainer) {
                ExplainNode node = explainer.node("Sample", inputs());
                return node.detail("By", node.texts(List.of(ID.reference())));
            }
        }
        assertThat(explain(new Sort(new Sample(VALUES), List.of(new Sort.Key(0, true, false)))))
                .containsExactly(
                        "Sort",
                        "  Key: column1 DESC NULLS LAST",
                        "  ->  Sample",
                        "        By: column1",
                        "        ->  Values (1 row)");
    }

    @Test
    void aSharedPlanIsExplainedOnce() {
        Plan shared = new Materialized(VALUES, false);
        assertThat(explain(new BagOperation(false, shared, shared)))
                .containsExactly(
                        "Except",
                        "  ->  Materialized 1",
                        "        ->  Values (1 row)",
                        "  ->  Materialized 1 (again)");
    }

    private static List<String> explain(Plan plan) {
        List<String> lines = new ArrayList<>();
        try (Engine engine =
                new Engine(
                        Store.inMemory(1 << 26),
                        (assertion, catalog, tables) -> {
                            throw new AssertionError("there is no assertion");
                        })) {
            SqlTransaction transaction =
                    new SqlTransaction(engine, new SessionState(), (name, caller) -> null, true);
            transaction.run(
                    catalog ->
                            context -> {
                                new Explainer(context).explain(plan).print("", lines);
                                return Result.of("EXPLAIN");
                            });
            transaction.commit();
        }
        return lines;
    }
}
