package dev.holdfast.sql.bind.scope;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class QueryComplexityTest {
    private final QueryComplexity complexity = new QueryComplexity();

    @Test
    void aQueryGivesItsDepthBackAtItsEnd() {
        assertThat(complexity.measure(() -> List.of(399, 10, 399).forEach(this::queryWithJoins)))
                .isEqualTo(400);
        assertThat(complexity.measure(() -> queryWithJoins(10))).isEqualTo(11);
        assertThatThrownBy(() -> queryWithJoins(400)).hasMessageContaining("too many joins");
    }

    @Test
    void queriesAreCountedOverTheWholeStatement() {
        for (int i = 0; i < 20_000; i++) {
            queryWithJoins(0);
        }
        assertThatThrownBy(() -> queryWithJoins(0)).hasMessageContaining("more than 20000 queries");
    }

    private void queryWithJoins(int joins) {
        complexity.nested(
                () -> {
                    complexity.deepen(joins);
                    return joins;
                });
    }
}
