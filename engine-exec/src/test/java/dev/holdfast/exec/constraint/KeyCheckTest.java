package dev.holdfast.exec.constraint;

import static dev.holdfast.exec.write.TestDatabase.NODE;
import static dev.holdfast.exec.write.TestDatabase.insert;
import static dev.holdfast.exec.write.TestDatabase.nodes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.transaction.SqlTransaction;
import dev.holdfast.exec.write.TestDatabase;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyCheckTest {
    private final TestDatabase database = new TestDatabase();

    @AfterEach
    void close() {
        database.close();
    }

    private static final int UNIQUE = 0;
    private static final int FOREIGN = 1;

    /** Checks the nodes 1, 2 and 3, each its own parent, and spells out the findings. */
    private List<String> check(int key, boolean latest, KeyCheck.Filter filter) {
        List<String> found = new ArrayList<>();
        database.commit(
                context -> {
                    KeyCheck check =
                            context.rules(NODE)
                                    .keys()
                                    .get(key)
                                    .newCheck(context.tables(), context.arena());
                    Batch rows = nodes(context, 1, 1, 2, 2, 3, 3);
                    KeyCheck.Findings findings =
                            (index, blocker) ->
                                    found.add(
                                            (index + 1) + (blocker == null ? " breaks" : " waits"));
                    if (latest) {
                        check.checkLatest(rows, filter, findings);
                    } else {
                        check.checkVersions(rows, filter, findings);
                    }
                });
        return found;
    }

    @Test
    void anUncommittedRowIsARivalToWaitForAndNoParent() {
        database.commit(context -> insert(context, 1, 1));
        SqlTransaction other = database.begin();
        TestDatabase.run(other, context -> insert(context, 2, 2));
        assertThat(check(UNIQUE, true, KeyCheck.Filter.ALL)).containsExactly("1 breaks", "2 waits");
        assertThat(check(FOREIGN, true, KeyCheck.Filter.ALL))
                .containsExactly("2 breaks", "3 breaks");
        other.rollback();
    }

    @Test
    void amongVersionsAnUncommittedRowCountsLikeAnyOther() {
        SqlTransaction other = database.begin();
        TestDatabase.run(other, context -> insert(context, 2, 2));
        assertThat(check(UNIQUE, false, KeyCheck.Filter.ALL)).containsExactly("2 breaks");
        assertThat(check(FOREIGN, false, KeyCheck.Filter.ALL))
                .containsExactly("1 breaks", "3 breaks");
        other.rollback();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRowThatTheFilterLeavesOutIsNeitherRivalNorParent(boolean latest) {
        database.commit(context -> insert(context, 1, 1, 2, 2, 3, 3));
        KeyCheck.Filter allButTheSecond = (index, stored, status) -> index != 1;
        assertThat(check(UNIQUE, latest, allButTheSecond)).containsExactly("1 breaks", "3 breaks");
        assertThat(check(FOREIGN, latest, allButTheSecond)).containsExactly("2 breaks");
    }

    @Test
    void theBulkCheckRemembersParentsAndNotOrphans() {
        database.commit(context -> insert(context, 1, 1));
        database.commit(
                context -> {
                    KeyCheck check =
                            context.rules(NODE)
                                    .foreignKeys()
                                    .get(0)
                                    .newBulkCheck(1_000_000, context.tables(), context.arena());
                    assertThat(check).isInstanceOf(CachingForeignKeyCheck.class);
                    for (int pass = 0; pass < 2; pass++) {
                        List<Integer> orphans = new ArrayList<>();
                        check.checkLatest(
                                nodes(context, 5, 0, 6, 1, 7, null, 8, 2),
                                KeyCheck.Filter.ALL,
                                (index, blocker) -> orphans.add(index));
                        assertThat(orphans).containsExactly(0, 3);
                    }
                });
    }
}
