package dev.holdfast.jdbc;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.Session;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.Test;

class HintTest extends JdbcFixture {
    @Test
    void misspeltNamesSuggestTheNearest() throws SQLException {
        statement.execute("CREATE TABLE orders (price int CONSTRAINT priced CHECK (price > 0))");
        Map.of(
                        "SELECT prise FROM orders",
                        "price",
                        "SELECT * FROM ordres",
                        "orders",
                        "SELECT lenght('a')",
                        "length",
                        "SELEC 1",
                        "SELECT",
                        "INSERT INTO orders (pirce) VALUES (1)",
                        "price",
                        "ALTER TABLE orders DROP CONSTRAINT prced",
                        "priced")
                .forEach(
                        (sql, nearest) -> {
                            String hint = "Hint: Did you mean " + nearest + "?";
                            assertThatThrownBy(() -> statement.execute(sql))
                                    .hasMessageContaining(hint);
                            assertThatThrownBy(() -> connection.prepareStatement(sql).execute())
                                    .hasMessageContaining(hint);
                            assertThatThrownBy(() -> connection.unwrap(Session.class).execute(sql))
                                    .hasMessageContaining(hint);
                        });
    }

    @Test
    void aTableOfTheFailingTransactionIsSuggested() throws SQLException {
        connection.setAutoCommit(false);
        statement.execute("CREATE TABLE orders (price int)");
        assertThatThrownBy(() -> statement.execute("SELECT * FROM ordres"))
                .hasMessageContaining("Did you mean orders?");
    }

    @Test
    void theSuggestionIsForTheWholeNameWhateverCharactersItHas() throws SQLException {
        statement.execute("CREATE TABLE \"order lines\" (\"price (net)\" int)");
        assertThatThrownBy(() -> statement.execute("SELECT * FROM public.\"order line\""))
                .hasMessageContaining("Did you mean \"order lines\"?");
        assertThatThrownBy(() -> statement.execute("SELECT \"prise (net)\" FROM \"order lines\""))
                .hasMessageContaining("Did you mean \"price (net)\"?");
    }
}
