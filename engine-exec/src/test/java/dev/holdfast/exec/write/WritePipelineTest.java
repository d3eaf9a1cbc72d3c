package dev.holdfast.exec.write;

import static dev.holdfast.exec.write.TestDatabase.NODE;
import static dev.holdfast.exec.write.TestDatabase.TYPES;
import static dev.holdfast.exec.write.TestDatabase.insert;
import static dev.holdfast.exec.write.TestDatabase.nodes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.NewKeyEnforcer;
import dev.holdfast.exec.expr.rule.Violations;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WritePipelineTest {
    private final TestDatabase database = new TestDatabase();

    @AfterEach
    void close() {
        database.close();
    }

    /** Admits the rows before the first bad one, and notes what it was told. */
    private static final class Recorder implements WritePipeline.Policy {
        final List<String> heard = new ArrayList<>();
        final boolean buffered;

        Recorder(boolean buffered) {
            this.buffered = buffered;
        }

        @Override
        public Batch admit(Batch rows, Violations found) {
            found.groups()
                    .forEach(
                            group ->
                                    heard.add(
                                            group.stage()
                                                    + " "
                                                    + group.rule().name()
                                                    + " "
                                                    + group.indexes()));
            return rows.resize(found.firstIndex(rows.size()));
        }

        @Override
        public boolean buffersKeys() {
            return buffered;
        }

        @Override
        public void settle(Batch stored, Violations found) {
            heard.add("stored " + stored.size());
        }
    }

    @Test
    void aPolicyHearsOfEveryBadRowAndChoosesWhatIsStored() {
        database.commit(
                context -> {
                    Recorder policy = new Recorder(false);
                    WritePipeline.forInsert(context, NODE, NODE.columns(), TYPES)
                            .write(
                                    nodes(context, 1, 1, 2, null, 3, 1, 4, null),
                                    new Violations(context, 0),
                                    policy);
                    assertThat(policy.heard)
                            .containsExactly("RULE node_parent_not_null {1,3}", "stored 1");
                });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void bufferedOrNotTheSuspectsHoldTheSameViolators(boolean buffered) {
        database.commit(
                context -> {
                    WritePipeline pipeline =
                            WritePipeline.forInsert(context, NODE, NODE.columns(), TYPES);
                    pipeline.write(
                            nodes(context, 1, 1, 2, 1),
                            new Violations(context, 0),
                            new Recorder(buffered));
                    pipeline.write(
                            nodes(context, 3, 9, 2, 1),
                            new Violations(context, 2),
                            new Recorder(buffered));
                    RowPlacer placer = pipeline.placer();
                    placer.flush();
                    List<NewKeyEnforcer> keys = context.rules(NODE).keys();
                    assertThat(
                                    keys.get(0)
                                            .violators(placer.suspects(0), context.tables())
                                            .toArray())
                            .containsExactly(placer.rowIds()[1]);
                    assertThat(
                                    keys.get(1)
                                            .violators(placer.suspects(1), context.tables())
                                            .toArray())
                            .containsExactly(placer.rowIds()[0]);
                });
    }

    @Test
    void failingNamesTheEarliestRowWhicheverStepFindsIt() {
        assertThatThrownBy(() -> database.commit(context -> insert(context, 1, 1, 1, 1, 2, null)))
                .isInstanceOfSatisfying(
                        SqlException.class,
                        error -> {
                            assertThat(error.state()).isEqualTo(SqlState.UNIQUE_VIOLATION);
                            assertThat(error.offence().position()).isEqualTo(1);
                        });
    }

    @Test
    void aParentMayComeLaterInTheStatementButNotAfterIt() {
        database.commit(
                context -> {
                    insert(context, 2, 1);
                    insert(context, 1, 1);
                });
        assertThatThrownBy(() -> database.commit(context -> insert(context, 3, 4)))
                .hasMessageContaining("node_parent_fkey");
    }
}
