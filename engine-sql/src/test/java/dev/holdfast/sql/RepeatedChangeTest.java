package dev.holdfast.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Result;
import dev.holdfast.sql.session.Argument;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * A prepared change keeps its pipeline within a transaction, and must still see all that changes.
 */
class RepeatedChangeTest {
    private SqlDatabase database;
    private Sql sql;
    private Prepared insert;

    @BeforeEach
    void insertOnce() {
        database = SqlDatabase.inMemory(Sql.MEMORY);
        sql = Sql.on(database);
        sql.run(
                "CREATE TABLE p (id int PRIMARY KEY); INSERT INTO p VALUES (1); CREATE TABLE c (id int PRIMARY KEY, p int REFERENCES p); BEGIN");
        insert = prepare("INSERT INTO c VALUES ($1, $2)");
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

    @Test
    void anUpdateAndADeleteFindTheRowsOfEachRun() {
        sql.run(
                "ALTER TABLE c ADD n int DEFAULT 0; INSERT INTO c SELECT g, 1 FROM generate_series(2, 700) g");
        Prepared update = prepare("UPDATE c SET n = n + $2 WHERE id = $1 AND n < $2");
        Prepared delete = prepare("DELETE FROM c WHERE id = $1 OR id = $2");
        // Enough runs for the expressions to be compiled on the way.
        for (int id = 1; id <= 700; id++) {
            assertThat(run(update, id, id).count()).isEqualTo(1);
        }
        assertThat(run(update, 5, 5).count()).isZero();
        assertThat(run(delete, 1, 2).count()).isEqualTo(2);
        assertThat(run(delete, 2, 3).count()).isEqualTo(1);
        assertThat(sql.row("SELECT count(*), min(id) FROM c WHERE n = id")).isEqualTo("697|4");
    }

    @Test
    void eachRunOfAnUpdateCascadesAfresh() {
        sql.run("CREATE TABLE g (c int REFERENCES c ON UPDATE CASCADE); INSERT INTO g VALUES (1)");
        Prepared update = prepare("UPDATE c SET id = $2 WHERE id = $1");
        for (int id = 1; id < 100; id++) {
            run(update, id, id + 1);
        }
        assertThat(sql.row("SELECT c FROM g")).isEqualTo("100");
    }

    @Test
    void anUpdateTakesItsTableLockAgainAndRespectsReadOnly() {
        sql.run("COMMIT; BEGIN; SAVEPOINT s");
        Prepared update = prepare("UPDATE c SET p = $2 WHERE id = $1");
        run(update, 1, 1);
        sql.run("ROLLBACK TO s");
        run(update, 7, 1);
        assertThat(Sql.on(database).error("SET lock_timeout = 20; DROP TABLE c").state())
                .isEqualTo(SqlState.LOCK_NOT_AVAILABLE);
        sql.run("SET TRANSACTION READ ONLY");
        assertThat(catchThrowableOfType(SqlException.class, () -> run(update, 1, 1)).state())
                .isEqualTo(SqlState.READ_ONLY_SQL_TRANSACTION);
    }

    private Prepared prepare(String text) {
        return sql.session().prepare(text, false).get(0);
    }

    private Result run(Prepared statement, int first, int second) {
        return sql.session().execute(statement, List.of(Argument.of(first), Argument.of(second)));
    }

    private Result insert(int id, int parent) {
        return run(insert, id, parent);
    }
}
