package dev.holdfast.sql.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.sql.ast.QuerySyntax;
import java.util.List;
import org.junit.jupiter.api.Test;

class PreparedTest {
    /** A library that prepares one text for each row would otherwise have it bound each time. */
    @Test
    void theSameReturningListGivesTheSamePreparedStatement() {
        Prepared insert = Prepared.parse("INSERT INTO t VALUES (?)", true).get(0);
        Prepared all = insert.returning(List.of(QuerySyntax.Item.STAR));
        assertThat(all.parameterCount()).isOne();
        assertThat(insert.returning(List.of(QuerySyntax.Item.STAR))).isSameAs(all);
        assertThat(insert.returning(List.of(QuerySyntax.Item.column(List.of(), "id"))).statement())
                .isEqualTo(
                        Prepared.parse("INSERT INTO t VALUES (?) RETURNING id", true)
                                .get(0)
                                .statement());
    }
}
