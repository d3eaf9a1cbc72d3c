package dev.holdfast.sql.protocol;

import static dev.holdfast.sql.protocol.WireClient.PASSWORD;
import static dev.holdfast.sql.protocol.WireClient.VERSION_3_0;
import static dev.holdfast.sql.protocol.WireClient.join;
import static dev.holdfast.sql.protocol.WireClient.message;
import static dev.holdfast.sql.protocol.WireClient.startup;
import static dev.holdfast.sql.protocol.WireClient.untyped;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.testing.LeakCheck;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How a connection starts. */
@ExtendWith(LeakCheck.class)
class LoginTest {
    private static Served served;

    @BeforeAll
    static void start() {
        served = Served.start();
    }

    @AfterAll
    static void stop() {
        served.close();
    }

    @Test
    void aWrongPasswordIsRefusedBeforeAnythingIsToldOfTheDatabases() throws IOException {
        assertThat(outcome("wrong", "user", "anyone", "database", "missing"))
                .isEqualTo("FATAL 28P01");
        assertThat(outcome(PASSWORD, "user", "anyone", "database", "missing"))
                .isEqualTo("FATAL 3D000");
        assertThat(outcome(PASSWORD, "user", "anyone", "database", "holdfast"))
                .isEqualTo("Ready I");
    }

    @Test
    void noQueryRunsWithoutThePassword() throws IOException {
        try (WireClient client = new WireClient(served.port())) {
            client.write(startup(VERSION_3_0, "user", "holdfast"), message('Q', "SELECT 1"));
            assertThat(client.readToEnd())
                    .extracting(Transcript::show)
                    .containsExactly("Message R", "FATAL 08P01");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "p=tls-server-end-point,,n=,r=abc",
                "n,a=other,n=,r=abc",
                "n,,m=x,n=,r=abc",
                "n,,n=,r=",
                ""
            })
    void aMalformedScramMessageIsRefused(String first) throws IOException {
        try (WireClient client = new WireClient(served.port())) {
            client.write(
                    startup(VERSION_3_0, "user", "holdfast"),
                    message('p', "SCRAM-SHA-256", first.length(), WireClient.utf8(first)));
            assertThat(client.readToEnd())
                    .extracting(Transcript::show)
                    .containsExactly("Message R", "FATAL 08P01");
        }
    }

    @Test
    void encryptionIsDeclinedOnceOfEachKind() throws IOException {
        try (WireClient client = new WireClient(served.port());
                WireClient insistent = new WireClient(served.port())) {
            for (int request : new int[] {80_877_104, 80_877_103}) {
                client.write(untyped(request));
                assertThat(client.readByte()).isEqualTo('N');
            }
            client.write(startup(VERSION_3_0, "user", "holdfast"));
            assertThat(client.logIn(PASSWORD).type()).isEqualTo('Z');
            assertThat(client.cancelKey).hasSize(4 + 4);

            insistent.write(untyped(80_877_103), untyped(80_877_103));
            assertThat(insistent.readByte()).isEqualTo('N');
            assertThat(insistent.readToEnd())
                    .extracting(Transcript::show)
                    .containsExactly("FATAL 0A000");
        }
    }

    @Test
    void aNewerVersionIsBroughtDownToThreeTwo() throws IOException {
        try (WireClient exact = new WireClient(served.port());
                WireClient newer = new WireClient(served.port())) {
            exact.write(startup(VERSION_3_0 + 2, "user", "holdfast"));
            assertThat(exact.logIn(PASSWORD).type()).isEqualTo('Z');
            assertThat(exact.cancelKey).hasSize(4 + 32);

            newer.write(startup(VERSION_3_0 + 9999, "user", "holdfast", "_pq_.novelty", "on"));
            assertThat(newer.read())
                    .isEqualTo(
                            new WireClient.Reply(
                                    'v',
                                    ByteBuffer.wrap(join(VERSION_3_0 + 2, 1, "_pq_.novelty"))));
            assertThat(newer.logIn(PASSWORD).type()).isEqualTo('Z');
        }
    }

    @Test
    void settingsOfTheStartAreWhatResetGives() throws IOException {
        try (WireClient client = new WireClient(served.port())) {
            client.write(
                    startup(
                            VERSION_3_0,
                            "user",
                            "ada",
                            "database",
                            "holdfast",
                            "client_encoding",
                            "SQL_ASCII",
                            "application_name",
                            "own",
                            "options",
                            "-c search_path=a,\\ b  --lock-timeout=5s -capplication_name=option"));
            client.logIn(PASSWORD);
            client.query(
                    "SET search_path = c; SET lock_timeout = 1; RESET ALL; SET application_name = x; RESET application_name");
            assertThat(
                            client.query(
                                    "SELECT current_user, current_setting('search_path'), current_setting('lock_timeout'), current_setting('application_name')"))
                    .contains("Row ada|a, b|5s|own");
        }
    }

    @Test
    void whatCannotBeHonouredIsRefused() throws IOException {
        assertThat(outcome(PASSWORD, "database", "holdfast")).isEqualTo("FATAL 28000");
        assertThat(outcome(PASSWORD, "user", "holdfast", "no_such_setting", "1"))
                .isEqualTo("FATAL 42704");
        assertThat(outcome(PASSWORD, "user", "holdfast", "client_encoding", "LATIN1"))
                .isEqualTo("FATAL 0A000");
        assertThat(outcome(PASSWORD, "user", "holdfast", "options", "-x")).isEqualTo("FATAL 42601");
        assertThat(outcome(PASSWORD, "user", "holdfast", "replication", "database"))
                .isEqualTo("FATAL 0A000");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a b&c=d+%/:@", "\u2168\u00A0x\u00ADe\u0301"})
    void theUrlCarriesAnyPassword(String password) throws SQLException {
        try (Listener listener =
                        Listener.start(
                                served.database(),
                                new Listener.Options(
                                        0, Password.of(password), false, 0, Limits.defaults()));
                Connection connection = DriverManager.getConnection(listener.jdbcUrl(true))) {
            assertThat(connection.isValid(0)).isTrue();
            assertThat(listener.url(false))
                    .isEqualTo("postgresql://holdfast@127.0.0.1:" + listener.port() + "/holdfast");
        }
    }

    @Test
    void aPortThatIsTakenIsNamed() {
        Listener.Options same =
                new Listener.Options(served.port(), Password.of(null), false, 0, Limits.defaults());
        assertThat(
                        catchThrowableOfType(
                                SqlException.class, () -> Listener.start(served.database(), same)))
                .hasMessageContaining("127.0.0.1:" + served.port());
    }

    private static String outcome(String password, String... parameters) throws IOException {
        try (WireClient client = new WireClient(served.port())) {
            client.write(startup(VERSION_3_0, parameters));
            return Transcript.show(client.logIn(password));
        }
    }
}
