package dev.holdfast.bench.peers;

import dev.holdfast.bench.data.Workload;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.Statement;
import java.util.List;
import java.util.Properties;

/** A whole program that opens a database in memory, makes a table and is refused a row. */
public final class FirstRefusal {
    private FirstRefusal() {}

    /** The driver is named, because DriverManager would load those of all the peers. */
    public static void main(String[] arguments) throws SQLException, ReflectiveOperationException {
        Driver driver =
                Class.forName(arguments[0]).asSubclass(Driver.class).getConstructor().newInstance();
        try (Connection connection = driver.connect(arguments[1], new Properties());
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE TABLE customers " + Workload.CUSTOMERS);
            statement.execute("INSERT INTO customers VALUES (1, 'a@example.org', 'DE', 30)");
            try {
                statement.execute("INSERT INTO customers VALUES (1, 'b@example.org', 'DE', 30)");
            } catch (SQLIntegrityConstraintViolationException refused) {
                return;
            }
        }
        throw new IllegalStateException("the duplicate was accepted");
    }

    static Trial.Timing time(Trial trial) throws Exception {
        String url = trial.peer == Peer.H2 ? "jdbc:h2:mem:" : "jdbc:holdfast:mem:";
        String driver = DriverManager.getDriver(url).getClass().getName();
        long start = System.nanoTime();
        ChildJvm.run(List.of(), FirstRefusal.class, driver, url);
        return new Trial.Timing((System.nanoTime() - start) / 1e6, 0);
    }
}
