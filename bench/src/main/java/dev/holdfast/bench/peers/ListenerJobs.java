package dev.holdfast.bench.peers;

import dev.holdfast.Database;
import dev.holdfast.bench.data.Workload;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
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
    private static final int POLL_MILLIS = 2;

    private ListenerJobs() {}

    /**
     * From no process and no files to the answer of a first query. The driver has connected once
     * before.
     */
    static Trial.Timing start(Trial trial) throws Exception {
        connect(trial).close();
        return new Trial.Timing(
                trial.peer == Peer.HOLDFAST ? serve() : initializeAndStart(trial), 0);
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

    /** The launcher may first have to make its class archive, which happens once for each build. */
    private static double serve() throws Exception {
        String launcher = Path.of("holdfast").toAbsolutePath().toString();
        run(launcher, "--version");
        long start = System.nanoTime();
        ProcessBuilder command =
                new ProcessBuilder(launcher, "serve", ":memory:")
                        .redirectError(ProcessBuilder.Redirect.INHERIT);
        command.environment().remove("HOLDFAST_PASSWORD");
        Process server = command.start();
        try (BufferedReader urls = server.inputReader(StandardCharsets.UTF_8)) {
            return millisToAnswer(urls.readLine(), start);
        } finally {
            stop(server);
        }
    }

    /**
     * With PostgreSQL's default settings, but without waiting for initdb's files to reach the disk.
     */
    private static double initializeAndStart(Trial trial) throws Exception {
        Path programs;
        try (Statement statement = trial.connection.createStatement();
                ResultSet setting =
                        statement.executeQuery(
                                "SELECT setting FROM pg_config WHERE name = 'BINDIR'")) {
            setting.next();
            programs = Path.of(setting.getString(1));
        }
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        Path data = trial.scratch.resolve("initdb");
        long start = System.nanoTime();
        run(
                programs.resolve("initdb").toString(),
                "--no-sync",
                "--auth=trust",
                "--username=postgres",
                "--locale=C",
                "--encoding=UTF8",
                data.toString());
        Process server =
                quiet(
                                programs.resolve("postgres").toString(),
                                "-D",
                                data.toString(),
                                "-h",
                                "127.0.0.1",
                                "-p",
                                String.valueOf(port),
                                "-k",
                                "")
                        .start();
        try {
            while (true) {
                try {
                    return millisToAnswer(
                            "jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=postgres",
                            start);
                } catch (SQLException notYet) {
                    if (!server.isAlive()) {
                        throw notYet;
                    }
                    Thread.sleep(POLL_MILLIS);
                }
            }
        } finally {
            stop(server);
            Scratch.delete(data);
        }
    }

    private static double millisToAnswer(String url, long start) throws SQLException {
        try (Connection client = DriverManager.getConnection(url);
                Statement statement = client.createStatement();
                ResultSet answer = statement.executeQuery("SELECT 1")) {
            if (!answer.next() || answer.getInt(1) != 1) {
                throw new IllegalStateException("SELECT 1 does not give 1");
            }
            return (System.nanoTime() - start) / 1e6;
        }
    }

    private static void run(String... command) throws IOException, InterruptedException {
        if (quiet(command).start().waitFor() != 0) {
            throw new IllegalStateException(String.join(" ", command) + " failed");
        }
    }

    private static ProcessBuilder quiet(String... command) {
        return new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD);
    }

    private static void stop(Process server) throws InterruptedException {
        server.destroy();
        server.waitFor();
    }
}
