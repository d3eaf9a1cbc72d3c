package dev.holdfast.cli.script;

import dev.holdfast.core.error.SqlState;
import java.nio.charset.Charset;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** PostgreSQL's names for the encodings in which a dump may be written. */
final class ClientEncodings {
    private static final Map<String, String> CHARSETS =
            Map.ofEntries(
                    Map.entry("UTF8", "UTF-8"),
                    Map.entry("UNICODE", "UTF-8"),
                    Map.entry("SQLASCII", "UTF-8"),
                    Map.entry("DEFAULT", "UTF-8"),
                    Map.entry("LATIN1", "ISO-8859-1"),
                    Map.entry("LATIN2", "ISO-8859-2"),
                    Map.entry("LATIN3", "ISO-8859-3"),
                    Map.entry("LATIN4", "ISO-8859-4"),
                    Map.entry("LATIN5", "ISO-8859-9"),
                    Map.entry("LATIN7", "ISO-8859-13"),
                    Map.entry("LATIN9", "ISO-8859-15"),
                    Map.entry("LATIN10", "ISO-8859-16"),
                    Map.entry("KOI8R", "KOI8-R"),
                    Map.entry("KOI8U", "KOI8-U"),
                    Map.entry("WIN866", "IBM866"),
                    Map.entry("EUCJP", "EUC-JP"),
                    Map.entry("EUCKR", "EUC-KR"),
                    Map.entry("EUCCN", "GB2312"),
                    Map.entry("SJIS", "windows-31j"));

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
        String charset =
                CHARSETS.getOrDefault(
                        name,
                        name.replaceFirst("^WIN(?:DOWS)?", "windows-")
                                .replaceFirst("^ISO8859", "ISO-8859-"));
        if ((CHARSETS.containsKey(name)
                        || charset.matches("windows-(125\\d|874)|ISO-8859-\\d+|GBK|GB18030|BIG5"))
                && Charset.isSupported(charset)) {
            return Charset.forName(charset);
        }
        throw SqlState.INVALID_PARAMETER_VALUE.error(
                "invalid value for parameter \"client_encoding\": \"" + given + "\"");
    }
}
