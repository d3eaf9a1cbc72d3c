import dev.holdfast.Database;
import dev.holdfast.Holdfast;
import dev.holdfast.QueryResult;
import dev.holdfast.Session;
import dev.holdfast.ViolationException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;

public class Example {
    public static void main(String[] args) throws SQLException {
        try (Database db = Holdfast.inMemory();
                Session session = db.session()) {
            session.execute(
                    "CREATE TABLE item (sku text PRIMARY KEY, stock int CHECK (stock >= 0))");
            session.execute("INSERT INTO item VALUES ($1, $2)", "rope", 12);
            try {
                session.execute("INSERT INTO item VALUES ('cleat', 4), ('shackle', -1)");
            } catch (ViolationException e) {
                System.out.println(
                        e.violation().constraint() + " refused row " + e.violation().position());
            }
            try (QueryResult rows = session.query("SELECT sku FROM item")) {
                while (rows.loadNextBatch()) {
                    System.out.print(rows.getVectorSchemaRoot().contentToTSVString());
                }
            }
        }

        try (Connection connection = DriverManager.getConnection("jdbc:holdfast:mem:");
                ResultSet rows = connection.createStatement().executeQuery("SELECT 6 * 7")) {
            rows.next();
            System.out.println(rows.getInt(1));
        }
    }
}
