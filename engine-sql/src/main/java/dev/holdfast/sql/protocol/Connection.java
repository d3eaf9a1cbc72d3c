package dev.holdfast.sql.protocol;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.context.setting.Setting;
import dev.holdfast.exec.io.binary.BinaryValueReader;
import dev.holdfast.sql.protocol.message.ConnectionEnded;
import dev.holdfast.sql.protocol.message.Message;
import dev.holdfast.sql.protocol.message.MessageReader;
import dev.holdfast.sql.protocol.message.MessageWriter;
import dev.holdfast.sql.session.SqlSession;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * One client, from its first byte to the end of its session. Other threads may only cancel, end or
 * close it.
 */
final class Connection {
    private static final int AUTHENTICATION_OK = 0;
    private static final int SASL = 10;
    private static final int SASL_CONTINUE = 11;
    private static final int SASL_FINAL = 12;
    private static final int LONG_KEY_BYTES = 32;

    /**
     * As much as a main thread has, so that a statement may nest as deeply as on the command line.
     */
    private static final long STACK_BYTES = 8 << 20;

    /** For how long a connection that is ended may try to tell its client why. */
    private static final Duration GRACE = Duration.ofSeconds(1);

    private final Listener listener;
    private final Socket socket;
    private final int processId;
    private final MessageReader in;
    private final MessageWriter out;
    private final Thread thread;
    private final long acceptedAt = System.nanoTime();

    private volatile byte @Nullable [] cancelKey;
    private volatile @Nullable SqlSession session;
    private volatile @Nullable SqlException endReason;
    private volatile long endedAt;

    Connection(Listener listener, Socket socket, int processId) throws IOException {
        socket.setTcpNoDelay(true);
        this.listener = listener;
        this.socket = socket;
        this.processId = processId;
        this.in = new MessageReader(socket, listener.messageRoom());
        this.out = new MessageWriter(socket.getOutputStream());
        this.thread = new Thread(null, this::run, "holdfast-connection-" + processId, STACK_BYTES);
        thread.setDaemon(true);
    }

    void start() {
        thread.start();
    }

    int processId() {
        return processId;
    }

    /** Stops the running statement, if the key is right. */
    void cancel(ByteBuffer key) {
        byte[] own = cancelKey;
        byte[] given = new byte[key.remaining()];
        key.get(given);
        if (own != null && MessageDigest.isEqual(own, given)) {
            cancel();
        }
    }

    void cancel() {
        SqlSession running = session;
        if (running != null) {
            running.interrupts().cancelRunningOrNext();
        }
    }

    /**
     * Has the connection's thread roll back, tell the client and leave. It does not wait for that.
     */
    synchronized void end(SqlException reason) {
        if (endReason != null) {
            return;
        }
        endedAt = System.nanoTime();
        endReason = reason;
        SqlSession running = session;
        if (running != null) {
            running.interrupts().shutDown();
        }
        try {
            socket.shutdownInput();
        } catch (IOException alreadyClosed) {
            closeSocket();
        }
    }

    /** Waits until a connection that was ended has gone. */
    void awaitEnd() {
        try {
            thread.join(GRACE.toMillis());
            closeSocket();
            thread.join();
        } catch (InterruptedException e) {
            closeSocket();
            Thread.currentThread().interrupt();
        }
    }

    /** Ends it if it has run out of time, or if its client has left a statement running. */
    void enforce(Limits limits) {
        long now = System.nanoTime();
        if (endReason != null) {
            if (now - endedAt > GRACE.toNanos()) {
                closeSocket();
            }
        } else if (session == null && now - acceptedAt > limits.login().toNanos()) {
            end(SqlState.QUERY_CANCELED.error("canceling authentication due to timeout"));
        } else if (in.hasStalled(limits.stall()) || out.hasStalled(limits.stall())) {
            end(
                    SqlState.PROTOCOL_VIOLATION.error(
                            "terminating connection because the client has stalled"));
        } else if (session != null && in.hasDropped()) {
            end(
                    SqlState.ADMIN_SHUTDOWN.error(
                            "terminating connection because the client has gone"));
        }
    }

    static SqlException terminated() {
        return SqlState.ADMIN_SHUTDOWN.error("terminating connection due to administrator command");
    }

    private void run() {
        SqlException failure = null;
        try {
            Startup request = Startup.read(in, out);
            if (request instanceof Startup.Session wanted) {
                serve(wanted);
            } else if (request instanceof Startup.Cancel cancel) {
                listener.cancel(cancel.processId(), cancel.key());
            }
        } catch (ConnectionEnded e) {
            failure = e.reason();
        } catch (SqlException e) {
            failure = e;
        } catch (RuntimeException | Error e) {
            failure = QueryProcessor.unexpected(e);
        } finally {
            leave(endReason != null ? endReason : failure);
        }
    }

    /** The session goes first: a client that sees its connection end may count on the rollback. */
    private void leave(@Nullable SqlException failure) {
        try {
            SqlSession ending = session;
            if (ending != null) {
                ending.close();
            }
            if (failure != null) {
                out.error("FATAL", failure, null);
            }
        } catch (ConnectionEnded gone) {
            // There is nobody left to tell.
        } finally {
            listener.forget(this);
            closeSocket();
            in.releaseRoom();
        }
    }

    private void serve(Startup.Session wanted) {
        authenticate(wanted.user());
        SqlSession opened = listener.admit(this, wanted);
        session = opened;
        if (endReason != null) {
            return;
        }
        opened.setStartValue(Setting.POSTGRES_EXACT.key(), "on");
        wanted.settings()
                .forEach((name, value) -> opened.setStartValue(name, startValue(name, value)));
        opened.sendNoticesTo(out::notice);
        byte[] key =
                listener.randomBytes(wanted.minorVersion() >= 2 ? LONG_KEY_BYTES : Integer.BYTES);
        cancelKey = key;
        ReportedSettings reported = new ReportedSettings(out, wanted.user());
        reported.reportChanges(opened.settings());
        out.begin('K').int32(processId).bytes(key);
        out.end();
        new QueryProcessor(opened, in, out, reported, listener.limits().messageBytes()).run();
    }

    /**
     * Some drivers quote the encoding. SQL_ASCII, which psql asks for in the C locale, means that
     * bytes are not converted.
     */
    private static String startValue(String name, String value) {
        return name.equals(Setting.CLIENT_ENCODING.key())
                        && value.matches("(?i)'?(utf-?8|sql_ascii)'?")
                ? "UTF8"
                : value;
    }

    private void authenticate(String user) {
        out.begin('R').int32(SASL).terminatedText(Scram.MECHANISM).int8(0);
        out.end();
        Message first = saslResponse();
        if (!first.text().equals(Scram.MECHANISM)) {
            throw ConnectionEnded.violation(
                    "client selected an invalid SASL authentication mechanism");
        }
        ByteBuffer initial = first.value();
        first.requireEnd();
        if (initial == null) {
            out.begin('R').int32(SASL_CONTINUE);
            out.end();
            initial = saslResponse().rest();
        }
        Scram.Exchange exchange = listener.scram().new Exchange(BinaryValueReader.text(initial));
        out.begin('R').int32(SASL_CONTINUE).text(exchange.serverFirst());
        out.end();
        String proof = exchange.serverFinal(BinaryValueReader.text(saslResponse().rest()));
        if (proof == null) {
            throw SqlState.INVALID_PASSWORD.error(
                    "password authentication failed for user \"" + user + "\"");
        }
        out.begin('R').int32(SASL_FINAL).text(proof);
        out.end();
        out.begin('R').int32(AUTHENTICATION_OK);
        out.end();
    }

    private Message saslResponse() {
        out.flush();
        int type = in.next(Limits.LOGIN_MESSAGE_BYTES);
        if (type != 'p') {
            throw ConnectionEnded.violation("expected SASL response, got message type " + type);
        }
        return in.body();
    }

    private void closeSocket() {
        try {
            socket.close();
        } catch (IOException e) {
            // The descriptor is released all the same.
        }
    }
}
