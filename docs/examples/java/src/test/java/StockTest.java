import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.holdfast.Database;
import dev.holdfast.Holdfast;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.postgresql.util.PSQLException;

class StockTest {
    private Database database;
    private Connection connection;

    @BeforeEach
    void createTheSchema() throws SQLException {
        database = Holdfast.inMemory();
        connection = DriverManager.getConnection(database.listen());
        execute("CREATE TABLE item (sku text PRIMARY KEY, stock int CHECK (stock >= 0))");
    }

    @AfterEach
    void close() throws SQLException {
        connection.close();
        database.close();
    }

    @Test
    void stockCannotFallBelowZero() throws SQLException {
        execute("INSERT INTO item VALUES ('rope', 2)");
        PSQLException error =
                assertThrows(
                        PSQLException.class, () -> execute("UPDATE item SET stock = stock - 3"));
        assertEquals("item_stock_check", error.getServerErrorMessage().getConstraint());
    }

    private void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }
}
