package dev.holdfast.cli.print;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** One line for a result: an array with an object for each row. */
final class JsonPrinter implements RowPrinter {
    private final Console console;
    private final List<SqlType> types;
    private final List<String> keys = new ArrayList<>();
    private boolean first = true;

    /** A repeated name gets a number, since most readers keep only one value for a key. */
    JsonPrinter(Console console, List<String> names, List<SqlType> types) {
        this.console = console;
        this.types = types;
        Set<String> used = new HashSet<>();
        for (String name : names) {
            String key = name;
            for (int n = 2; used.contains(key) || (n > 2 && names.contains(key)); n++) {
                key = name + "_" + n;
            }
            used.add(key);
            keys.add(quote(key) + ":");
        }
        console.print("[");
    }

    @Override
    public void row(@Nullable String[] cells) {
        StringJoiner object = new StringJoiner(",", first ? "{" : ",{", "}");
        first = false;
        for (int i = 0; i < cells.length; i++) {
            String cell = cells[i];
            object.add(
                    keys.get(i)
                            + (cell == null
                                    ? "null"
                                    : isBare(types.get(i).kind(), cell) ? cell : quote(cell)));
        }
        console.print(object.toString());
    }

    @Override
    public void close() {
        console.print("]\n");
    }

    /** JSON has no number for NaN and the infinities. */
    private static boolean isBare(TypeKind kind, String text) {
        return kind == TypeKind.BOOLEAN
                || (kind.isNumber() && Character.isDigit(text.charAt(text.length() - 1)));
    }

    private static String quote(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        for (char next : JsonStringEncoder.getInstance().quoteAsString(text)) {
            if (TerminalText.isControl(next)) {
                quoted.append(String.format("\\u%04X", (int) next));
            } else {
                quoted.append(next);
            }
        }
        return quoted.append('"').toString();
    }
}
