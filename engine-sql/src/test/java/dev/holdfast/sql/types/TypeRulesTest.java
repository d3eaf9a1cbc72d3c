package dev.holdfast.sql.types;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.util.Objects;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TypeRulesTest {
    private final SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
    private final Sql sql = Sql.on(database);

    @AfterEach
    void close() {
        sql.close();
        database.close();
    }

    @Test
    void anErrorNamesTheRowTheColumnAndTheElement() {
        sql.run(
                "CREATE DOMAIN positive AS int CHECK (VALUE > 0); CREATE TABLE t (a positive[], b varchar(1)[])");
        SqlException domain =
                sql.error("INSERT INTO t (a) VALUES ('{1,2}'), (NULL), ('{1,NULL,0}')");
        assertThat(domain.detail()).contains("element 3", "column \"a\"");
        assertThat(Objects.requireNonNull(domain.offence()).position()).isEqualTo(2);
        assertThat(sql.error("INSERT INTO t (b) VALUES ('{a,bc}')").detail())
                .contains("element 2", "column \"b\"");
    }

    @Test
    void aNewRuleIsCheckedAgainstStoredElements() {
        sql.run("CREATE DOMAIN d AS int; CREATE TABLE t (a d[]); INSERT INTO t VALUES ('{1,0}')");
        assertThat(sql.error("ALTER DOMAIN d ADD CHECK (VALUE > 0)").state())
                .isEqualTo(SqlState.CHECK_VIOLATION);
    }

    @Test
    void aDomainCannotCheckItself() {
        sql.run("CREATE DOMAIN d AS int; CREATE DOMAIN e AS d");
        assertThat(sql.error("ALTER DOMAIN d ADD CHECK (VALUE::e > 0)").state())
                .isEqualTo(SqlState.INVALID_OBJECT_DEFINITION);
    }
}
