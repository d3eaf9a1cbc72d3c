package dev.holdfast.sql.protocol;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.TextType;
import dev.holdfast.exec.io.binary.BinaryOutput;
import dev.holdfast.sql.protocol.message.Message;
import dev.holdfast.sql.protocol.message.MessageReader;
import dev.holdfast.sql.protocol.message.MessageWriter;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * What a client asks for in its first message: a session, or to cancel the statement of another.
 */
sealed interface Startup {
    int MAJOR_VERSION = 3;
    int NEWEST_MINOR_VERSION = 2;
    int CANCEL_REQUEST = 80_877_102;
    int SSL_REQUEST = 80_877_103;
    int GSS_REQUEST = 80_877_104;

    record Cancel(int processId, ByteBuffer key) implements Startup {}

    /** {@code settings} are in the order in which they are to be set. */
    record Session(int minorVersion, String user, String database, Map<String, String> settings)
            implements Startup {}

    /** Declines each kind of encryption once, since the bytes never leave the machine. */
    static Startup read(MessageReader in, MessageWriter out) {
        Set<Integer> declined = new HashSet<>();
        while (true) {
            Message message = in.startup(Limits.LOGIN_MESSAGE_BYTES);
            int code = message.int32();
            if (code == CANCEL_REQUEST) {
                return new Cancel(message.int32(), message.rest());
            } else if ((code == SSL_REQUEST || code == GSS_REQUEST) && declined.add(code)) {
                message.requireEnd();
                out.declineEncryption();
            } else {
                return session(code >>> Short.SIZE, code & 0xFFFF, message, out);
            }
        }
    }

    private static Session session(int major, int minor, Message message, MessageWriter out) {
        if (major != MAJOR_VERSION) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "unsupported frontend protocol "
                            + major
                            + "."
                            + minor
                            + ": server supports 3.0 to 3."
                            + NEWEST_MINOR_VERSION);
        }
        Map<String, String> given = new LinkedHashMap<>();
        List<String> extensions = new ArrayList<>();
        for (String name = message.text(); !name.isEmpty(); name = message.text()) {
            String value = message.text();
            if (name.startsWith("_pq_.")) {
                extensions.add(name);
            } else {
                given.put(name, value);
            }
        }
        message.requireEnd();
        int agreed = Math.min(minor, NEWEST_MINOR_VERSION);
        if (minor > agreed || !extensions.isEmpty()) {
            BinaryOutput answer =
                    out.begin('v')
                            .int32(MAJOR_VERSION << Short.SIZE | agreed)
                            .int32(extensions.size());
            extensions.forEach(answer::terminatedText);
            out.end();
        }
        String user = TextType.asName(take(given, "user"));
        if (user.isEmpty()) {
            throw SqlState.INVALID_AUTHORIZATION_SPECIFICATION.error(
                    "no PostgreSQL user name specified in startup packet");
        }
        if (!take(given, "replication").matches("(?i)|false|off|no|0")) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("replication is not supported");
        }
        String database = TextType.asName(take(given, "database"));
        Map<String, String> settings = options(take(given, "options"));
        given.forEach((name, value) -> settings.put(name.toLowerCase(Locale.ROOT), value));
        return new Session(agreed, user, database.isEmpty() ? user : database, settings);
    }

    private static String take(Map<String, String> given, String name) {
        return Objects.requireNonNullElse(given.remove(name), "");
    }

    /** Reads {@code -c name=value} and {@code --name=value}. */
    private static Map<String, String> options(String text) {
        Map<String, String> settings = new LinkedHashMap<>();
        for (Iterator<String> words = words(text).iterator(); words.hasNext(); ) {
            String word = words.next();
            String setting =
                    word.equals("-c") && words.hasNext()
                            ? words.next()
                            : word.startsWith("-c") || word.startsWith("--")
                                    ? word.substring(2)
                                    : "";
            int equals = setting.indexOf('=');
            if (equals <= 0) {
                throw SqlState.SYNTAX_ERROR
                        .error("invalid command-line argument for server process: " + word)
                        .withHint("Write each option as -c name=value.");
            }
            settings.put(
                    setting.substring(0, equals).replace('-', '_').toLowerCase(Locale.ROOT),
                    setting.substring(equals + 1));
        }
        return settings;
    }

    /** Spaces part the words, unless a backslash precedes them. */
    private static List<String> words(String text) {
        List<String> words = new ArrayList<>();
        StringBuilder word = new StringBuilder();
        for (int at = 0; at <= text.length(); at++) {
            char next = at < text.length() ? text.charAt(at) : ' ';
            if (!Character.isWhitespace(next)) {
                word.append(next == '\\' && at + 1 < text.length() ? text.charAt(++at) : next);
            } else if (!word.isEmpty()) {
                words.add(word.toString());
                word.setLength(0);
            }
        }
        return words;
    }
}
