package dev.holdfast.sql.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.LeakCheck;
import dev.holdfast.testing.Postgres;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The listener answers as PostgreSQL 19 did, message by message, in the files under {@code
 * protocol}.
 */
@ExtendWith(LeakCheck.class)
class TranscriptTest {
    static List<Path> transcripts() throws IOException, URISyntaxException {
        try (Stream<Path> files =
                Files.list(Path.of(TranscriptTest.class.getResource("/protocol").toURI()))) {
            return files.sorted().toList();
        }
    }

    @ParameterizedTest
    @MethodSource("transcripts")
    void theListenerGivesTheRecordedAnswers(Path transcript) throws IOException {
        try (Served served = Served.start();
                WireClient client = WireClient.loggedIn(served.port())) {
            replay(transcript, client);
        }
    }

    @ParameterizedTest
    @MethodSource("transcripts")
    @EnabledIfSystemProperty(named = "holdfast.long", matches = "true")
    void postgresGivesTheRecordedAnswers(Path transcript) throws IOException, SQLException {
        try (Connection emptied = Postgres.emptyDatabase();
                WireClient client =
                        WireClient.loggedIn(
                                URI.create(
                                                emptied.getMetaData()
                                                        .getURL()
                                                        .substring("jdbc:".length()))
                                        .getPort(),
                                "postgres")) {
            client.query("SET TIME ZONE 'UTC'");
            replay(transcript, client);
        }
    }

    /** Messages that follow one another are sent in one write, as a driver's are. */
    private static void replay(Path transcript, WireClient client) throws IOException {
        List<String> lines = Files.readAllLines(transcript);
        ByteArrayOutputStream unsent = new ByteArrayOutputStream();
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i);
            if (line.startsWith("> ")) {
                unsent.writeBytes(Transcript.encode(line.substring(2)));
            } else if (line.startsWith("< ")) {
                client.write(unsent.toByteArray());
                unsent.reset();
                assertThat(Transcript.show(client.read()).strip())
                        .as("%s:%d", transcript.getFileName(), i + 1)
                        .isEqualTo(line.substring(2));
            }
        }
        assertThat(client.query("")).containsExactly("EmptyQuery");
    }
}
