package dev.holdfast.sql.protocol;

import static dev.holdfast.sql.protocol.WireClient.PASSWORD;
import static dev.holdfast.sql.protocol.WireClient.VERSION_3_0;
import static dev.holdfast.sql.protocol.WireClient.join;
import static dev.holdfast.sql.protocol.WireClient.message;
import static dev.holdfast.sql.protocol.WireClient.startup;
import static dev.holdfast.sql.protocol.WireClient.untyped;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.LeakCheck;
import dev.holdfast.testing.Sql;
import dev.holdfast.testing.Waiting;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * How connections are cancelled and ended, and that one client's fault costs the others nothing.
 */
@ExtendWith(LeakCheck.class)
class ConnectionLimitsTest {
    private static final Duration LONG = Duration.ofHours(1);
    private static final Duration SHORT = Duration.ofMillis(200);
    private static final int MESSAGE_BYTES = 1 << 20;
    private static final int CANCEL_REQUEST = 80_877_102;
    private static final String TABLE = "CREATE TABLE t (id int PRIMARY KEY)";
    private static final String INSERT = "INSERT INTO t VALUES (1)";
    private static final String INSERTED = "Complete INSERT 0 1";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Query BEGIN; " + INSERT,
                "Parse - - " + INSERT + "|Bind - - -|Execute - 0|Flush",
                "Query " + INSERT + "; COPY t FROM STDIN|CopyData 2\\n",
                "Query " + INSERT + "; SELECT * FROM generate_series(1, 1000000000000000)",
                "Query BEGIN; "
                        + INSERT
                        + "; DO $$ BEGIN RAISE NOTICE 'now'; PERFORM pg_sleep(3600); END $$"
            })
    void aDroppedConnectionRollsBack(String lines) throws IOException {
        try (Served served = Served.start();
                WireClient other = WireClient.loggedIn(served.port())) {
            other.query(TABLE);
            try (WireClient dropped = WireClient.loggedIn(served.port())) {
                for (String line : lines.split("\\|", -1)) {
                    dropped.write(Transcript.encode(line));
                }
                dropped.read();
                other.write(message('Q', INSERT));
                served.awaitWaiting(1);
            }
            assertThat(other.readUntilReady()).containsExactly(INSERTED);
        }
    }

    @Test
    void aClientThatSaysGoodbyeHasItsLastStatementRun() throws IOException {
        try (Served served = Served.start();
                WireClient client = WireClient.loggedIn(served.port())) {
            client.exchangeRaw(join(message('Q', "SELECT pg_sleep(2); " + TABLE), message('X')));
            assertThat(Sql.on(served.database()).rows("SELECT count(*) FROM t"))
                    .containsExactly("0");
        }
    }

    @Test
    void aChangeWhoseRowsAreNotTakenIsNotCommitted() throws IOException {
        try (Served served = Served.start();
                WireClient other = WireClient.loggedIn(served.port())) {
            other.query(TABLE);
            try (WireClient dropped = WireClient.loggedIn(served.port())) {
                dropped.write(
                        message(
                                'Q',
                                "INSERT INTO t SELECT generate_series(1, 5000) RETURNING repeat('x', 10000)"));
                dropped.read();
            }
            assertThat(other.query(INSERT)).containsExactly(INSERTED);
        }
    }

    @Test
    void aCopyThatMeetsAConcurrentChangeSendsEachRowOnce() throws IOException {
        try (Served served = Served.start();
                WireClient holder = WireClient.loggedIn(served.port());
                WireClient copier = WireClient.loggedIn(served.port())) {
            holder.query(
                    "CREATE TABLE counter AS SELECT 0 AS n; COMMIT; BEGIN; UPDATE counter SET n = n + 1");
            copier.write(
                    message('Q', "COPY (UPDATE counter SET n = n + 10 RETURNING n) TO STDOUT"));
            served.awaitWaiting(1);
            holder.query("COMMIT");
            assertThat(copier.readUntilReady())
                    .containsExactly(
                            "CopyOut 0 0", "CopyData 11\\n", "CopyDone", "Complete COPY 1");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"stop", "reject"})
    void aCopyThatWaitsForAKeyLosesNoRow(String onError) throws IOException {
        try (Served served = Served.start();
                WireClient holder = WireClient.loggedIn(served.port());
                WireClient copier = WireClient.loggedIn(served.port())) {
            holder.query(TABLE + "; COMMIT; BEGIN; " + INSERT);
            copier.write(
                    message('Q', "COPY t FROM STDIN (ON_ERROR " + onError + ")"),
                    Transcript.encode("CopyData 1\\n2\\n"),
                    message('c'));
            served.awaitWaiting(1);
            holder.query("ROLLBACK");
            assertThat(copier.readUntilReady()).containsExactly("CopyIn 0 0", "Complete COPY 2");
        }
    }

    @Test
    void aCancelNeedsTheKeyAndARunningStatement() throws IOException {
        try (Served served = Served.start();
                WireClient holder = WireClient.loggedIn(served.port());
                WireClient waiter = WireClient.loggedIn(served.port())) {
            holder.query(TABLE + "; COMMIT; BEGIN; " + INSERT);
            cancel(served, waiter.cancelKey);
            waiter.write(message('Q', INSERT));
            served.awaitWaiting(1);
            byte[] wrong = waiter.cancelKey.clone();
            wrong[wrong.length - 1]++;
            cancel(served, wrong);
            holder.query("COMMIT");
            assertThat(waiter.readUntilReady())
                    .singleElement()
                    .asString()
                    .startsWith("ERROR 23505");

            holder.query("BEGIN; DELETE FROM t");
            waiter.write(message('Q', "DELETE FROM t"));
            served.awaitWaiting(1);
            cancel(served, waiter.cancelKey);
            assertThat(waiter.readUntilReady()).containsExactly("ERROR 57014");
            assertThat(waiter.query("TABLE t")).contains("Row 1");
        }
    }

    @Test
    void aCancelStopsAResultThatIsBeingSent() throws IOException {
        try (Served served = Served.start();
                WireClient client = WireClient.loggedIn(served.port())) {
            client.write(message('Q', "SELECT * FROM generate_series(1, 1000000000000000)"));
            client.read();
            cancel(served, client.cancelKey);
            assertThat(client.readUntilReady()).last().isEqualTo("ERROR 57014");
        }
    }

    @Test
    void aMessageMayBeAsLongAsTheLimitAndNoLonger() throws IOException {
        try (Served served = Served.start(new Limits(10, MESSAGE_BYTES, LONG, LONG));
                WireClient client = WireClient.loggedIn(served.port())) {
            int room = served.listener().messageRoom().availablePermits();
            String longest = "SELECT length('" + "x".repeat(MESSAGE_BYTES - 22) + "')";
            client.write(message('Q', longest), message('Q', "SELECT 2"));
            assertThat(client.readUntilReady()).contains("Row " + (MESSAGE_BYTES - 22));
            assertThat(client.readUntilReady()).contains("Row 2");
            assertThat(served.listener().messageRoom().availablePermits()).isEqualTo(room);
            client.write(join((byte) 'Q', MESSAGE_BYTES + 1));
            assertThat(client.readToEnd())
                    .extracting(Transcript::show)
                    .containsExactly("FATAL 08P01");
        }
    }

    @Test
    void clientsThatNeverLogInKeepNobodyOut() throws IOException {
        try (Served served = Served.start(new Limits(1, MESSAGE_BYTES, LONG, LONG));
                WireClient silent = new WireClient(served.port());
                WireClient first = WireClient.loggedIn(served.port());
                WireClient second = new WireClient(served.port())) {
            assertThat(silent.readToEnd())
                    .extracting(Transcript::show)
                    .containsExactly("FATAL 53300");
            second.write(startup(VERSION_3_0, "user", "holdfast"));
            assertThat(Transcript.show(second.logIn(PASSWORD))).isEqualTo("FATAL 53300");
            first.write(message('X'));
            assertThat(first.readToEnd()).isEmpty();
            WireClient.loggedIn(served.port()).close();
        }
    }

    @Test
    void aLoginThatTakesTooLongIsEnded() throws IOException {
        try (Served served = Served.start(new Limits(10, MESSAGE_BYTES, SHORT, LONG));
                WireClient client = new WireClient(served.port())) {
            assertThat(client.readToEnd())
                    .extracting(Transcript::show)
                    .containsExactly("FATAL 57014");
        }
    }

    @Test
    void aClientThatStallsIsEndedAndAnIdleOneIsNot() throws IOException {
        try (Served served = Served.start(new Limits(10, MESSAGE_BYTES, LONG, SHORT));
                WireClient idle = WireClient.loggedIn(served.port());
                WireClient halfway = WireClient.loggedIn(served.port());
                WireClient deaf = WireClient.loggedIn(served.port())) {
            idle.query(TABLE);
            deaf.query("BEGIN; " + INSERT);
            deaf.write(
                    message(
                            'Q',
                            "SELECT repeat('x', 1000) FROM generate_series(1, 1000000000000000)"));
            halfway.write(join((byte) 'Q', 100, "SELECT"));
            assertThat(halfway.readToEnd())
                    .extracting(Transcript::show)
                    .containsExactly("FATAL 08P01");
            assertThat(idle.query(INSERT)).containsExactly(INSERTED);
        }
    }

    @Test
    void closingTheListenerEndsWhateverItsConnectionsAreDoing() throws IOException {
        try (Served served = Served.start();
                WireClient copying = WireClient.loggedIn(served.port());
                WireClient sleeping = WireClient.loggedIn(served.port());
                WireClient silent = new WireClient(served.port());
                WireClient idle = WireClient.loggedIn(served.port())) {
            idle.query(TABLE + "; COMMIT; BEGIN; " + INSERT);
            copying.write(message('Q', "COPY t FROM STDIN"));
            copying.read();
            sleeping.write(
                    message('Q', "DO $$ BEGIN RAISE NOTICE 'now'; PERFORM pg_sleep(3600); END $$"));
            sleeping.read();
            served.listener().close();
            for (WireClient client : List.of(copying, sleeping, silent, idle)) {
                assertThat(client.readToEnd())
                        .extracting(Transcript::show)
                        .containsExactly("FATAL 57P01");
            }
            assertThat(Waiting.sessionsOf(served.database())).isEmpty();
            assertThat(Sql.on(served.database()).rows("TABLE t")).isEmpty();
        }
    }

    /** Returns once the listener has dealt with the request. */
    private static void cancel(Served served, byte[] key) throws IOException {
        try (WireClient request = new WireClient(served.port())) {
            request.write(untyped(CANCEL_REQUEST, key));
            assertThat(request.readToEnd()).isEmpty();
        }
    }
}
