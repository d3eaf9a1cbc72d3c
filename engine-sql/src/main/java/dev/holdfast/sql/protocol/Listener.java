package dev.holdfast.sql.protocol;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Accepts connections on the loopback interface, and keeps them within their limits. */
public final class Listener implements AutoCloseable {

    private static final String HOST = "127.0.0.1";

    private static final int CHECK_EVERY_MILLIS = 250;

    /**
     * How a listener runs.
     *
     * @param port 0 for any that is free
     * @param furtherBudget the memory budget of each database that CREATE DATABASE makes, or 0 to
     *     refuse that statement
     */
    public record Options(
            int port, Password password, boolean fileAccess, long furtherBudget, Limits limits) {
        /** With the password of the environment, and the usual limits. */
        public static Options of(int port, boolean fileAccess, long furtherBudget) {
            return new Options(
                    port, Password.fromEnvironment(), fileAccess, furtherBudget, Limits.defaults());
        }
    }

    private final Options options;
    private final ServerSocket server;
    private final Databases databases;
    private final SecureRandom random = new SecureRandom();

    private final Semaphore messageRoom;
    private final Thread acceptor = new Thread(this::accept, "holdfast-listener");
    private final Map<Integer, Connection> connections = new ConcurrentHashMap<>();

    /** Oldest first. The listener's monitor guards this and the next. */
    private final Set<Connection> loggingIn = new LinkedHashSet<>();

    private final Set<Connection> admitted = new HashSet<>();
    private int lastProcessId;

    private Listener(SqlDatabase database, Options options) {
        this.options = options;
        this.databases = new Databases(database, options.furtherBudget());
        this.messageRoom = new Semaphore(options.limits().sharedKilobytes());
        this.server = bind(options);
    }

    /** The caller closes the listener before the database. */
    public static Listener start(SqlDatabase database, Options options) {
        Listener listener = new Listener(database, options);
        listener.acceptor.setDaemon(true);
        listener.acceptor.start();
        return listener;
    }

    public int port() {
        return server.getLocalPort();
    }

    public String jdbcUrl(boolean withPassword) {
        return "jdbc:postgresql://"
                + HOST
                + ":"
                + port()
                + "/"
                + Databases.MAIN
                + "?user="
                + Databases.MAIN
                + (withPassword ? "&password=" + encodedPassword() : "");
    }

    /** The URL for libpq, and for the drivers that follow it. */
    public String url(boolean withPassword) {
        return "postgresql://"
                + Databases.MAIN
                + (withPassword ? ":" + encodedPassword() : "")
                + "@"
                + HOST
                + ":"
                + port()
                + "/"
                + Databases.MAIN;
    }

    /** Ends every connection, waits for their rollbacks, and drops the databases that they made. */
    @Override
    public void close() {
        try {
            server.close();
            acceptor.join();
        } catch (IOException e) {
            // The descriptor is released all the same.
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        List<Connection> open = List.copyOf(connections.values());
        open.forEach(connection -> connection.end(Connection.terminated()));
        open.forEach(Connection::awaitEnd);
        databases.close();
    }

    Limits limits() {
        return options.limits();
    }

    Scram scram() {
        return options.password().scram();
    }

    Semaphore messageRoom() {
        return messageRoom;
    }

    byte[] randomBytes(int count) {
        byte[] bytes = new byte[count];
        random.nextBytes(bytes);
        return bytes;
    }

    /** Gives a session to a client that has proved the password. */
    SqlSession admit(Connection connection, Startup.Session wanted) {
        synchronized (this) {
            if (admitted.size() >= limits().connections()) {
                throw SqlState.TOO_MANY_CONNECTIONS
                        .error("sorry, too many clients already")
                        .withDetail("The limit is " + limits().connections() + " connections.");
            }
            loggingIn.remove(connection);
            admitted.add(connection);
        }
        SqlSession session = databases.connect(connection, wanted.database(), wanted.user());
        if (!options.fileAccess()) {
            session.forbidFileAccess();
        }
        return session;
    }

    void cancel(int processId, ByteBuffer key) {
        Connection target = connections.get(processId);
        if (target != null) {
            target.cancel(key);
        }
    }

    void forget(Connection connection) {
        synchronized (this) {
            loggingIn.remove(connection);
            admitted.remove(connection);
        }
        databases.disconnect(connection);
        connections.remove(connection.processId());
    }

    private String encodedPassword() {
        return URLEncoder.encode(options.password().text(), StandardCharsets.UTF_8)
                .replace("+", "%20");
    }

    private static ServerSocket bind(Options options) {
        try {
            ServerSocket server =
                    new ServerSocket(
                            options.port(),
                            2 * options.limits().connections(),
                            InetAddress.getByAddress(new byte[] {127, 0, 0, 1}));
            server.setSoTimeout(CHECK_EVERY_MILLIS);
            return server;
        } catch (IOException e) {
            throw SqlState.IO_ERROR
                    .error(
                            "could not listen on "
                                    + HOST
                                    + ":"
                                    + options.port()
                                    + ": "
                                    + e.getMessage())
                    .because(e);
        }
    }

    private void accept() {
        long checkedAt = System.nanoTime();
        while (!server.isClosed()) {
            try {
                acceptOne();
                if (System.nanoTime() - checkedAt
                        >= TimeUnit.MILLISECONDS.toNanos(CHECK_EVERY_MILLIS)) {
                    connections.values().forEach(connection -> connection.enforce(limits()));
                    checkedAt = System.nanoTime();
                }
            } catch (IOException | OutOfMemoryError e) {
                // There may be descriptors, threads or memory again once a connection has ended.
                if (!server.isClosed()) {
                    LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(CHECK_EVERY_MILLIS));
                }
            }
        }
    }

    private void acceptOne() throws IOException {
        Socket socket;
        try {
            socket = server.accept();
        } catch (SocketTimeoutException nobody) {
            return;
        }
        Connection connection = null;
        try {
            connection = new Connection(this, socket, nextProcessId());
            register(connection);
            connection.start();
        } catch (IOException | OutOfMemoryError e) {
            if (connection != null) {
                forget(connection);
            }
            socket.close();
            throw e;
        }
    }

    private int nextProcessId() {
        do {
            lastProcessId = lastProcessId % Integer.MAX_VALUE + 1;
        } while (connections.containsKey(lastProcessId));
        return lastProcessId;
    }

    /**
     * Clients that never log in must not keep out one that would, so the oldest of them makes room.
     */
    private synchronized void register(Connection connection) {
        if (loggingIn.size() >= limits().connections()) {
            Connection oldest = loggingIn.iterator().next();
            loggingIn.remove(oldest);
            oldest.end(
                    SqlState.TOO_MANY_CONNECTIONS.error("sorry, too many clients are logging in"));
        }
        loggingIn.add(connection);
        connections.put(connection.processId(), connection);
    }
}
