package dev.holdfast.exec.load.delivery;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.io.Utf8;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * What a folder named {@code key=value} says of the rows in it, as Hive writes that.
 *
 * @param value null for NULL
 * @param required whether it lies within what the user named. A folder above that may be named so
 *     for another reason, and counts only if the table has such a column.
 */
public record FolderValue(String key, @Nullable String value, boolean required)
        implements Serializable {
    private static final String NULL = "__HIVE_DEFAULT_PARTITION__";

    /** Null if the name has another form. */
    static @Nullable FolderValue of(String folderName, boolean required) {
        int equals = folderName.indexOf('=');
        if (equals <= 0) {
            return null;
        }
        String value = folderName.substring(equals + 1);
        return new FolderValue(
                unescape(folderName.substring(0, equals)),
                value.equals(NULL) ? null : unescape(value),
                required);
    }

    /**
     * Hive escapes only ASCII. pyarrow and DuckDB escape each byte of UTF-8 as well. A percent sign
     * that starts no escape stands for itself.
     */
    private static String unescape(String text) {
        if (text.indexOf('%') < 0) {
            return text;
        }
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        int length = 0;
        for (int at = 0; at < bytes.length; at++) {
            int high =
                    bytes[at] == '%' && at + 2 < bytes.length
                            ? Character.digit(bytes[at + 1], 16)
                            : -1;
            int low = high < 0 ? -1 : Character.digit(bytes[at + 2], 16);
            bytes[length++] = low < 0 ? bytes[at] : (byte) (high << 4 | low);
            at += low < 0 ? 0 : 2;
        }
        try {
            Utf8.require(bytes, 0, length);
        } catch (SqlException e) {
            throw e.withDetail("It is in the name of a folder, in \"" + text + "\".");
        }
        return new String(bytes, 0, length, StandardCharsets.UTF_8);
    }
}
