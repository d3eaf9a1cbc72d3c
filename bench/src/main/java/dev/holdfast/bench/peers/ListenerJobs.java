package dev.holdfast.bench.peers;

import dev.holdfast.Database;
import dev.holdfast.Holdfast;
import dev.holdfast.bench.data.Workload;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;

/** The jobs in which Holdfast, like PostgreSQL, is reached through pgjdbc and a socket. */
final class ListenerJobs {

    private ListenerJobs() {}

    /**
     * From no database to the answer of a first query, in a JVM that has opened a database before.
     */
    static Trial.Timing listen(Trial trial) throws Exception {
        if (trial.peer != Peer.HOLDFAST) {
            return initializeAndStart(trial);
        }
        long start = System.nanoTime();
        try (Database database = Holdfast.inMemory()) {
            return timeToAnswer(database.listen(), start);
        }
    }

    /**
     * A tenth as many prepared inserts as there are orders, then a look-up of each row by its key,
     * and one commit.
     */
    static Trial.Timing rows(Trial trial) throws Exception {
        int count = trial.workload.orders() / 10;
        List<List<@Nullable Object>> rows =
                IntStream.range(0, count).mapToObj(trial.workload::order).toList();
        trial.recreate("orders", Workload.ORDERS);
        try (Connection client = connect(trial)) {
            client.setAutoCommit(false);
            Trial.Timing timing =
                    trial.time(
                            () -> {
                                Workload.insertEach(client, "orders", 0, count, rows::get);
                                lookUp(client, rows);
                                client.commit();
                            });
            trial.expect("SELECT count(*) FROM orders", count);
            LoadJobs.expectRulesHold(trial);
            return timing;
        }
    }

    /** The client sends the file of the orders. */
    static Trial.Timing copy(Trial trial) throws Exception {
        try (Connection client = connect(trial);
                InputStream csv = Files.newInputStream(trial.scratch.orders(trial.workload))) {
            return LoadJobs.intoOrders(
                    trial,
                    Workload.ORDERS,
                    () ->
                            client.unwrap(PGConnection.class)
                                    .getCopyAPI()
                                    .copyIn("COPY orders FROM STDIN (FORMAT csv)", csv));
        }
    }

    private static Connection connect(Trial trial) throws SQLException {
        return DriverManager.getConnection(
                trial.peer == Peer.HOLDFAST
                        ? trial.connection.unwrap(Database.class).listen()
                        : trial.site.url());
    }

    private static void lookUp(Connection client, List<List<@Nullable Object>> rows)
            throws SQLException {
        try (PreparedStatement select =
                client.prepareStatement("SELECT * FROM orders WHERE id = ?")) {
            for (List<@Nullable Object> row : rows) {
                select.setObject(1, row.get(0));
                try (ResultSet found = select.executeQuery()) {
                    if (!found.next() || !found.getString(3).equals(row.get(2))) {
                        throw new IllegalStateException("the wrong row for " + row);
                    }
                }
            }
        }
    }

    /** As {@link #listen}, but Holdfast starts as a process of its own. */
    static Trial.Timing serve(Trial trial) throws Exception {
        if (trial.peer != Peer.HOLDFAST) {
            return initializeAndStart(trial);
        }
        connect(trial).close();
        // The launcher may first have to make its class archive, which happens once for each build.
        String launcher = Path.of("holdfast").toAbsolutePath().toString();
        new ProcessBuilder(launcher, "--version")
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start()
                .waitFor();
        ProcessBuilder command =
                new ProcessBuilder(launcher, "serve", ":memory:")
                        .redirectError(ProcessBuilder.Redirect.INHERIT);
        command.environment().remove("HOLDFAST_PASSWORD");
        long start = System.nanoTime();
        Process server = command.start();
        try (BufferedReader urls = server.inputReader(StandardCharsets.UTF_8)) {
            return timeToAnswer(urls.readLine(), start);
        } finally {
            server.destroy();
            server.waitFor();
        }
    }

    /** The programs are already unpacked, since the trial has a server of its own. */
    private static Trial.Timing initializeAndStart(Trial trial) throws IOException, SQLException {
        EmbeddedPostgres.Builder postgres =
                EmbeddedPostgres.builder()
                        .setDataDirectory(trial.scratch.resolve("initdb"))
                        .setLocaleConfig("locale", "C");
        long start = System.nanoTime();
        try (EmbeddedPostgres server = postgres.start()) {
            return timeToAnswer(server.getJdbcUrl("postgres", "postgres"), start);
        }
    }

    private static Trial.Timing timeToAnswer(String url, long start) throws SQLException {
        try (Connection client = DriverManager.getConnection(url);
                Statement statement = client.createStatement();
                ResultSet answer = statement.executeQuery("SELECT 1")) {
            if (!answer.next() || answer.getInt(1) != 1) {
                throw new IllegalStateException("SELECT 1 does not give 1");
            }
            return new Trial.Timing((System.nanoTime() - start) / 1e6, 0);
        }
    }
}
