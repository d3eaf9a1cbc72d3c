package dev.holdfast.sql.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import javax.crypto.Mac;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * A client that sends and receives single messages, on the loopback interface. It shares no code
 * with the listener.
 */
final class WireClient implements AutoCloseable {
    static final int VERSION_3_0 = 3 << 16;
    static final String PASSWORD = "open sesame";

    private static final int PATIENCE_MILLIS = 60_000;
    private static final Map<String, byte[]> SALTED_PASSWORDS = new ConcurrentHashMap<>();

    /** A message from the server. */
    record Reply(char type, ByteBuffer body) {
        String text() {
            int start = body.position();
            int length = 0;
            while (body.get() != 0) {
                length++;
            }
            return StandardCharsets.UTF_8.decode(body.slice(start, length)).toString();
        }

        /** Those of an error or a notice. */
        Map<Character, String> fields() {
            Map<Character, String> fields = new TreeMap<>();
            body.rewind();
            for (byte name = body.get(); name != 0; name = body.get()) {
                fields.put((char) name, text());
            }
            return fields;
        }

        /** The values of a row. */
        List<byte[]> values() {
            List<byte[]> values = new ArrayList<>();
            for (int left = body.rewind().getShort(); left > 0; left--) {
                int length = body.getInt();
                byte[] value = length < 0 ? null : new byte[length];
                if (value != null) {
                    body.get(value);
                }
                values.add(value);
            }
            return values;
        }
    }

    final Socket socket;
    private final DataInputStream in;

    /** What BackendKeyData held: the process id, then the key. */
    byte[] cancelKey;

    WireClient(int port) throws IOException {
        socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setSoTimeout(PATIENCE_MILLIS);
        socket.setTcpNoDelay(true);
        in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
    }

    static WireClient loggedIn(int port) throws IOException {
        return loggedIn(port, "holdfast");
    }

    static WireClient loggedIn(int port, String database) throws IOException {
        WireClient client = new WireClient(port);
        client.write(startup(VERSION_3_0, "user", "postgres", "database", database));
        assertThat(client.logIn(PASSWORD).type()).isEqualTo('Z');
        return client;
    }

    /**
     * A String ends with a zero byte; a Byte, a Short and an Integer have their widths; bytes are
     * as they are.
     */
    static byte[] join(Object... parts) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (Object part : parts) {
            bytes.writeBytes(
                    part instanceof String text
                            ? utf8(text + "\0")
                            : part instanceof Byte number
                                    ? new byte[] {number}
                                    : part instanceof Short number
                                            ? ByteBuffer.allocate(2).putShort(number).array()
                                            : part instanceof Integer number
                                                    ? ByteBuffer.allocate(4).putInt(number).array()
                                                    : (byte[]) part);
        }
        return bytes.toByteArray();
    }

    static byte[] message(char type, Object... parts) {
        byte[] body = join(parts);
        return join((byte) type, body.length + 4, body);
    }

    static byte[] untyped(Object... parts) {
        byte[] body = join(parts);
        return join(body.length + 4, body);
    }

    static byte[] startup(int version, String... namesAndValues) {
        return untyped(version, join((Object[]) namesAndValues), "");
    }

    static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    void write(byte[]... messages) throws IOException {
        socket.getOutputStream().write(join((Object[]) messages));
    }

    int readByte() throws IOException {
        return in.read();
    }

    Reply read() throws IOException {
        char type = (char) in.readUnsignedByte();
        byte[] body = new byte[in.readInt() - 4];
        in.readFully(body);
        return new Reply(type, ByteBuffer.wrap(body));
    }

    /** All that comes until the server closes the connection. */
    List<Reply> readToEnd() throws IOException {
        List<Reply> replies = new ArrayList<>();
        try {
            while (true) {
                replies.add(read());
            }
        } catch (EOFException | SocketException end) {
            return replies;
        }
    }

    /** Sends the last bytes, and returns all that comes until the server closes the connection. */
    byte[] exchangeRaw(byte[] last) throws IOException {
        ByteArrayOutputStream answer = new ByteArrayOutputStream();
        try {
            write(last);
            socket.shutdownOutput();
            in.transferTo(answer);
        } catch (SocketException reset) {
            // The server has closed it with some of the bytes unread.
        }
        return answer.toByteArray();
    }

    /** What comes up to ReadyForQuery, as text. */
    List<String> readUntilReady() throws IOException {
        List<String> lines = new ArrayList<>();
        for (Reply reply = read(); reply.type() != 'Z'; reply = read()) {
            lines.add(Transcript.show(reply));
        }
        return lines;
    }

    List<String> query(String sql) throws IOException {
        write(message('Q', sql));
        return readUntilReady();
    }

    /** Answers what follows the startup message. Returns ReadyForQuery or an error. */
    Reply logIn(String password) throws IOException {
        while (true) {
            Reply reply = read();
            if (reply.type() == 'R' && reply.body().getInt() == 10) {
                Reply refusal = scram(password);
                if (refusal != null) {
                    return refusal;
                }
            } else if (reply.type() == 'K') {
                cancelKey = new byte[reply.body().remaining()];
                reply.body().get(cancelKey);
            } else if (reply.type() == 'Z' || reply.type() == 'E') {
                return reply;
            }
        }
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }

    private Reply scram(String password) throws IOException {
        String first = "n=,r=clientnonce";
        write(message('p', "SCRAM-SHA-256", first.length() + 3, utf8("n,," + first)));
        String challenge = StandardCharsets.UTF_8.decode(read().body().position(4)).toString();
        String[] parts = challenge.split(",", -1);
        byte[] salted =
                SALTED_PASSWORDS.computeIfAbsent(
                        password + parts[1],
                        absent ->
                                salted(
                                        password,
                                        parts[1].substring(2),
                                        Integer.parseInt(parts[2].substring(2))));
        String last = "c=biws," + parts[0];
        String signed = first + "," + challenge + "," + last;
        try {
            byte[] proof = hmac(salted, "Client Key");
            byte[] signature = hmac(MessageDigest.getInstance("SHA-256").digest(proof), signed);
            for (int i = 0; i < proof.length; i++) {
                proof[i] ^= signature[i];
            }
            write(message('p', utf8(last + ",p=" + Base64.getEncoder().encodeToString(proof))));
            Reply outcome = read();
            if (outcome.type() == 'E') {
                return outcome;
            }
            assertThat(StandardCharsets.UTF_8.decode(outcome.body().position(4)).toString())
                    .isEqualTo(
                            "v="
                                    + Base64.getEncoder()
                                            .encodeToString(
                                                    hmac(hmac(salted, "Server Key"), signed)));
            return null;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private static byte[] salted(String password, String salt, int iterations) {
        try {
            return SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256")
                    .generateSecret(
                            new PBEKeySpec(
                                    password.toCharArray(),
                                    Base64.getDecoder().decode(salt),
                                    iterations,
                                    256))
                    .getEncoded();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private static byte[] hmac(byte[] key, String text) throws GeneralSecurityException {
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(key, "HmacSHA256"));
        return mac.doFinal(utf8(text));
    }
}
