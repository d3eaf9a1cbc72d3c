package dev.holdfast.sql.protocol;

import static dev.holdfast.sql.protocol.WireClient.VERSION_3_0;
import static dev.holdfast.sql.protocol.WireClient.join;
import static dev.holdfast.sql.protocol.WireClient.message;
import static dev.holdfast.sql.protocol.WireClient.startup;
import static dev.holdfast.sql.protocol.WireClient.untyped;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.LeakCheck;
import dev.holdfast.testing.LongRun;
import dev.holdfast.testing.Waiting;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Sends damaged messages to a listener of its own. Whatever they are, the listener answers or hangs
 * up, reports no fault of its own, keeps nothing of that client, and goes on serving another.
 */
@ExtendWith(LeakCheck.class)
class ProtocolFuzzTest {
    private static final long SEED = Long.getLong("holdfast.fuzzSeed", 1);
    private static final int[] EDGES = {
        0, 1, -1, -2, 3, 4, 5, 0x7FFF, 0x8000, 0xFFFF, 1 << 20, Integer.MAX_VALUE, Integer.MIN_VALUE
    };
    private static final String SCHEMA =
            "CREATE TYPE mood AS ENUM ('sad'); CREATE TYPE pair AS (n numeric(3,1), s varchar(2)[]); CREATE TABLE t (id int PRIMARY KEY, note text)";

    /** Values of every type that has a binary form of its own. */
    private static final List<String> VALUES =
            List.of(
                    "true",
                    "1::int2",
                    "2",
                    "3::int8",
                    "1.5::real",
                    "2.5::float8",
                    "-12345.678",
                    "'é'::text",
                    "'a'::name",
                    "'\\x00ff'::bytea",
                    "date '1999-12-31'",
                    "time '24:00'",
                    "timestamp '2024-02-29 01:02:03'",
                    "timestamptz 'infinity'",
                    "interval '1 year -3 days 4 s'",
                    "gen_random_uuid()",
                    "'{\"a\": [1]}'::json",
                    "'{\"a\": [1]}'::jsonb",
                    "'[1,5]'::int4range",
                    "'(,1.5]'::numrange",
                    "'[2024-01-01,2024-02-01)'::daterange",
                    "'(1,2)'::tid",
                    "'10.1.2.3/8'::inet",
                    "'2001:db8::/32'::cidr",
                    "B'101000001'::varbit",
                    "'a:1A,3 b'::tsvector",
                    "'english'::regconfig",
                    "'t'::regclass",
                    "'sad'::mood",
                    "ROW(1.5, '{a}')::pair",
                    "ARRAY[1, NULL]",
                    "ARRAY['a', '']",
                    "'{}'::date[]",
                    "ARRAY['sad'::mood]",
                    "ARRAY[ROW(NULL, NULL)::pair]");

    private final Random random = new Random(SEED);

    @Test
    void damagedLogins() throws IOException {
        List<byte[]> login =
                List.of(
                        untyped(80_877_103),
                        startup(VERSION_3_0, "user", "holdfast", "options", "-c a.b=c"),
                        message('p', "SCRAM-SHA-256", 11, WireClient.utf8("n,,n=,r=abc")),
                        message('p', WireClient.utf8("c=biws,r=abc,p=" + "A".repeat(43) + "=")));
        try (Served served = Served.start();
                WireClient bystander = WireClient.loggedIn(served.port())) {
            for (int round = 0; round < 200 * LongRun.FACTOR; round++) {
                try (WireClient client = new WireClient(served.port())) {
                    // After a request for encryption the answer is a byte, and no message.
                    byte[] bytes =
                            damaged(
                                    login.subList(random.nextInt(8) == 0 ? 0 : 1, login.size()),
                                    false);
                    String answer =
                            new String(client.exchangeRaw(bytes), StandardCharsets.ISO_8859_1);
                    assertThat(answer)
                            .as("%s", HexFormat.of().formatHex(bytes))
                            .doesNotContain("XX000")
                            .doesNotContain("server_version");
                }
            }
            assertThat(bystander.query("SELECT 1")).contains("Row 1");
            assertThat(Waiting.sessionsOf(served.database())).hasSize(1);
        }
    }

    @Test
    void damagedConversations() throws IOException, URISyntaxException {
        List<byte[]> corpus = new ArrayList<>();
        for (Path transcript : TranscriptTest.transcripts()) {
            Files.readAllLines(transcript).stream()
                    .filter(line -> line.startsWith("> "))
                    .forEach(line -> corpus.add(Transcript.encode(line.substring(2))));
        }
        try (Served served = Served.start();
                WireClient bystander = WireClient.loggedIn(served.port())) {
            bystander.query(SCHEMA + "; CREATE TABLE untouched AS SELECT 1");
            int room = served.listener().messageRoom().availablePermits();
            for (int round = 0; round < 300 * LongRun.FACTOR; round++) {
                int start = random.nextInt(corpus.size());
                byte[] bytes =
                        damaged(
                                corpus.subList(
                                        start,
                                        Math.min(corpus.size(), start + 1 + random.nextInt(20))),
                                true);
                try (WireClient client = WireClient.loggedIn(served.port())) {
                    assertThat(new String(client.exchangeRaw(bytes), StandardCharsets.ISO_8859_1))
                            .as("%s", HexFormat.of().formatHex(bytes))
                            .doesNotContain("XX000");
                }
                assertThat(bystander.query("TABLE untouched")).contains("Row 1");
            }
            assertThat(Waiting.sessionsOf(served.database())).hasSize(1);
            assertThat(served.listener().messageRoom().availablePermits()).isEqualTo(room);
        }
    }

    /**
     * A binary value comes back as it went. A damaged one is refused, or is a value whose text can
     * be read again.
     */
    @Test
    void damagedBinaryValues() throws IOException {
        try (Served served = Served.start();
                WireClient client = WireClient.loggedIn(served.port())) {
            client.query(SCHEMA);
            for (String literal : VALUES) {
                client.write(
                        Transcript.encode("Parse - - SELECT " + literal),
                        Transcript.encode("Bind - - 1"),
                        Transcript.encode("Describe P -"),
                        Transcript.encode("Execute - 0"),
                        message('S'));
                Map<Character, WireClient.Reply> replies = replies(client);
                WireClient.Reply columns = replies.get('T');
                columns.body().getShort();
                columns.text();
                int oid =
                        columns.body()
                                .getInt(columns.body().position() + Integer.BYTES + Short.BYTES);
                byte[] binary = replies.get('D').values().get(0);
                assertThat(echo(client, oid, binary, 1, 1).get('D').values().get(0))
                        .as(literal)
                        .isEqualTo(binary);
                for (int round = 0; round < 25 * LongRun.FACTOR; round++) {
                    byte[] bytes = mutated(binary);
                    String what = literal + " as " + HexFormat.of().formatHex(bytes);
                    Map<Character, WireClient.Reply> answer = echo(client, oid, bytes, 1, 0);
                    if (answer.containsKey('E')) {
                        assertThat(answer.get('E').fields().get('C'))
                                .as(what)
                                .isNotEqualTo("XX000");
                    } else if (!literal.contains("regclass") && !literal.contains("interval")) {
                        byte[] text = answer.get('D').values().get(0);
                        assertThat(echo(client, oid, text, 0, 0).get('D'))
                                .as(what)
                                .isNotNull()
                                .satisfies(row -> assertThat(row.values().get(0)).isEqualTo(text));
                    }
                }
            }
        }
    }

    private static Map<Character, WireClient.Reply> echo(
            WireClient client, int oid, byte[] value, int formatIn, int formatOut)
            throws IOException {
        client.write(
                message('P', "", "SELECT $1", (short) 1, oid),
                message(
                        'B',
                        "",
                        "",
                        (short) 1,
                        (short) formatIn,
                        (short) 1,
                        value.length,
                        value,
                        (short) 1,
                        (short) formatOut),
                message('E', "", 0),
                message('S'));
        return replies(client);
    }

    private static Map<Character, WireClient.Reply> replies(WireClient client) throws IOException {
        Map<Character, WireClient.Reply> byType = new HashMap<>();
        while (!byType.containsKey('Z')) {
            WireClient.Reply reply = client.read();
            byType.put(reply.type(), reply);
        }
        return byType;
    }

    /** Most damage leaves the frame whole, so that it reaches the decoder of the body. */
    private byte[] damaged(List<byte[]> messages, boolean typed) {
        List<byte[]> sent = new ArrayList<>(messages);
        for (int faults = 1 + random.nextInt(3); faults > 0; faults--) {
            int at = random.nextInt(sent.size());
            byte[] whole = sent.get(at);
            int header = typed || (whole.length > 0 && whole[0] != 0) ? 5 : 4;
            switch (whole.length < header ? 0 : random.nextInt(6)) {
                case 0 -> Collections.swap(sent, at, random.nextInt(sent.size()));
                case 1 -> sent.set(at, mutated(whole));
                default -> {
                    byte[] body = mutated(Arrays.copyOfRange(whole, header, whole.length));
                    sent.set(
                            at,
                            header == 5
                                    ? message((char) whole[0], (Object) body)
                                    : untyped((Object) body));
                }
            }
        }
        return join(sent.toArray());
    }

    private byte[] mutated(byte[] original) {
        int kind = random.nextInt(5);
        if (kind == 0 || original.length == 0) {
            return Arrays.copyOf(original, random.nextInt(original.length + 4));
        }
        byte[] bytes = original.clone();
        int at = random.nextInt(bytes.length);
        int edge = EDGES[random.nextInt(EDGES.length)];
        if (kind == 1 && at + Integer.BYTES <= bytes.length) {
            ByteBuffer.wrap(bytes).putInt(at, edge);
        } else if (kind == 2 && at + Short.BYTES <= bytes.length) {
            ByteBuffer.wrap(bytes).putShort(at, (short) edge);
        } else {
            bytes[at] =
                    (byte)
                            (kind == 3
                                    ? bytes[at] ^ (1 << random.nextInt(Byte.SIZE))
                                    : random.nextInt());
        }
        return bytes;
    }
}
