package dev.holdfast.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.run.Result;
import dev.holdfast.sql.session.Argument;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * A prepared insert keeps its pipeline within a transaction, and must still see all that changes.
 */
class RepeatedInsertTest {
    private SqlDatabase database;
    private Sql sql;
    private Prepared insert;

    @BeforeEach
    void insertOnce() {
        database = SqlDatabase.inMemory(Sql.MEMORY);
        sql = Sql.on(database);
        sql.run(
                "CREATE TABLE p (id int PRIMARY KEY); INSERT INTO p VALUES (1); CREATE TABLE c (id int PRIMARY KEY, p int REFERENCES p); BEGIN");
        insert = sql.session().prepare("INSERT INTO c VALUES ($1, $2)", false).get(0);
        insert(1, 1);
    }

    @AfterEach
    void close() {
        database.close();
    }

    @Test
    void reportsEachRunAsAStatementOfItsOwn() {
        assertThat(insert(2, 1).count()).isEqualTo(1);
        SqlException orphan = catchThrowableOfType(SqlException.class, () -> insert(3, 9));
        assertThat(orphan.offence().position()).isZero();
        assertThat(orphan.offence().values()).containsExactly("9");
    }

    @Test
    void seesWhatOthersCommitBetweenRuns() {
        Sql.on(database).run("INSERT INTO p VALUES (2)");
        insert(2, 2);
        assertThat(sql.rows("SELECT p FROM c ORDER BY id")).containsExactly("1", "2");
    }

    @Test
    void obeysARuleThatWasAddedBetweenRuns() {
        sql.run("ALTER TABLE c ADD CHECK (id < 2)");
        assertThat(catchThrowableOfType(SqlException.class, () -> insert(2, 1)).state())
                .isEqualTo(SqlState.CHECK_VIOLATION);
    }

    @Test
    void takesItsTableLockAgainAfterARollbackToASavepoint() {
        sql.run("COMMIT; BEGIN; SAVEPOINT s");
        insert(2, 1);
        sql.run("ROLLBACK TO s");
        insert(2, 1);
        assertThat(Sql.on(database).error("SET lock_timeout = 20; DROP TABLE c").state())
                .isEqualTo(SqlState.LOCK_NOT_AVAILABLE);
    }

    private Result insert(int id, int parent) {
        return sql.session().execute(insert, List.of(Argument.of(id), Argument.of(parent)));
    }
}
