package dev.holdfast.sql.script;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.csv.Transcoder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** PostgreSQL's names for the encodings in which a dump may be written. */
final class ClientEncodings {
    private static final Pattern NAMES =
            Pattern.compile(
                    "UTF8|UNICODE|SQLASCII|LATIN([1-579]|10)|KOI8[RU]|EUC(JP|KR|CN)|SJIS|WIN866|WIN(DOWS)?(125\\d|874)|ISO8859\\d+|GBK|GB18030|BIG5");

    private ClientEncodings() {}

    /** The encoding that a statement sets, or null if it is not SET client_encoding. */
    static @Nullable Charset setBy(ScriptStatement statement) {
        if (statement.words().size() != 4
                || !(statement.startsWith("set", "client_encoding", "=")
                        || statement.startsWith("set", "client_encoding", "to"))) {
            return null;
        }
        String given = statement.words().get(3);
        String name = given.toUpperCase(Locale.ROOT).replaceAll("[-_]", "");
        Charset charset =
                name.equals("DEFAULT")
                        ? StandardCharsets.UTF_8
                        : NAMES.matcher(name).matches()
                                ? Transcoder.named(name.replace("WINDOWS", "WIN"))
                                : null;
        if (charset != null) {
            return charset;
        }
        throw SqlState.INVALID_PARAMETER_VALUE.error(
                "invalid value for parameter \"client_encoding\": \"" + given + "\"");
    }
}
