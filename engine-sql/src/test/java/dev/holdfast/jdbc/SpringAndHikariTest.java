package dev.holdfast.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.holdfast.Session;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.jdbc.BadSqlGrammarException;
import org.springframework.jdbc.core.DataClassRowMapper;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.namedparam.NamedParameterJdbcTemplate;
import org.springframework.jdbc.core.simple.SimpleJdbcInsert;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

class SpringAndHikariTest {
    record Account(long id, String owner, BigDecimal balance, LocalDate opened) {}

    private final HikariDataSource pool = new HikariDataSource();
    private final JdbcTemplate jdbc = new JdbcTemplate(pool);

    @BeforeEach
    void createTable(@TempDir Path directory) {
        pool.setJdbcUrl("jdbc:holdfast:" + directory);
        pool.setMaximumPoolSize(3);
        jdbc.execute(
                "CREATE TABLE account (id bigserial PRIMARY KEY, owner varchar(10) NOT NULL UNIQUE, balance numeric(10,2) CHECK (balance >= 0), opened date)");
        jdbc.update(
                "INSERT INTO account (owner, balance, opened) VALUES (?, ?, ?)",
                "ada",
                10,
                LocalDate.of(2020, 1, 2));
    }

    @AfterEach
    void closePool() {
        pool.close();
    }

    @Test
    void errorsArriveAsSpringsOwn() {
        String insert = "INSERT INTO account (owner, balance) VALUES (?, ?)";
        assertThatThrownBy(() -> jdbc.update(insert, "ada", null))
                .isInstanceOf(DuplicateKeyException.class);
        assertThatThrownBy(
                        () ->
                                jdbc.batchUpdate(
                                        insert,
                                        List.of(new Object[] {"bob", 1}, new Object[] {"bob", 2})))
                .isInstanceOf(DuplicateKeyException.class);
        assertThatThrownBy(() -> jdbc.update(insert, "bob", -1))
                .isExactlyInstanceOf(DataIntegrityViolationException.class);
        assertThatThrownBy(() -> jdbc.update(insert, "far too long a name", 1))
                .isExactlyInstanceOf(DataIntegrityViolationException.class);
        assertThatThrownBy(() -> jdbc.execute("SELECT nothing FROM account"))
                .isInstanceOf(BadSqlGrammarException.class);
    }

    @Test
    void insertFromMetadataGivesItsKeyAndMapsBack() {
        Number key =
                new SimpleJdbcInsert(pool)
                        .withTableName("account")
                        .usingGeneratedKeyColumns("id")
                        .executeAndReturnKey(Map.of("owner", "bob", "balance", 2.5));
        assertThat(
                        new NamedParameterJdbcTemplate(jdbc)
                                .query(
                                        "SELECT * FROM account WHERE id IN (:ids) ORDER BY id",
                                        Map.of("ids", List.of(1, key)),
                                        new DataClassRowMapper<>(Account.class)))
                .containsExactly(
                        new Account(1, "ada", new BigDecimal("10.00"), LocalDate.of(2020, 1, 2)),
                        new Account(2, "bob", new BigDecimal("2.50"), null));
    }

    @Test
    void nestedTransactionFailsAlone() {
        TransactionTemplate nested = new TransactionTemplate(new JdbcTransactionManager(pool));
        nested.setPropagationBehavior(TransactionDefinition.PROPAGATION_NESTED);
        nested.executeWithoutResult(
                outer -> {
                    jdbc.update("UPDATE account SET balance = 5");
                    assertThatThrownBy(
                                    () ->
                                            nested.executeWithoutResult(
                                                    inner ->
                                                            jdbc.update(
                                                                    "UPDATE account SET balance = -5")))
                            .isInstanceOf(DataIntegrityViolationException.class);
                });
        assertThat(jdbc.queryForObject("SELECT balance FROM account", Integer.class)).isEqualTo(5);
    }

    @Test
    void pooledConnectionsLoseNoUpdate() {
        IntStream.range(0, 60)
                .parallel()
                .forEach(i -> jdbc.update("UPDATE account SET balance = balance + 1"));
        assertThat(jdbc.queryForObject("SELECT balance FROM account", Integer.class)).isEqualTo(70);
    }

    @Test
    void pooledConnectionUnwrapsToItsSession() throws SQLException {
        try (Connection pooled = pool.getConnection()) {
            assertThat(pooled.unwrap(Session.class).execute("DELETE FROM account")).isEqualTo(1);
        }
    }
}
