package dev.holdfast.sql.report;

import dev.holdfast.exec.expr.rule.OffendingRow;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Counts the rows of one rule by their values. To stay small it may be told to forget the rarer
 * half, after which the count of a value that comes anew is a lower bound.
 */
public final class ValueCounts {
    private static final int KEPT_CHARACTERS = 128;
    private static final int ENTRY_BYTES = 200;
    private static final int TEXT_BYTES = 50;

    /** {@code rest} tells apart long values that start alike. */
    private record Key(List<String> columns, List<@Nullable String> texts, int rest) {
        // Written out for a quick start: see docs/architecture.md.
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Key that
                    && rest == that.rest
                    && columns.equals(that.columns)
                    && texts.equals(that.texts);
        }

        @Override
        public int hashCode() {
            return 31 * (31 * columns.hashCode() + texts.hashCode()) + rest;
        }
    }

    /** One value, or one combination if the rule reads several columns. */
    public static final class Value {
        private final Key key;
        private final boolean exact;
        private long rows;
        private @Nullable List<String> resembles;

        private Value(Key key, boolean exact) {
            this.key = key;
            this.exact = exact;
        }

        public List<String> columns() {
            return key.columns;
        }

        /** Null for NULL. A very long text is cut. */
        public List<@Nullable String> texts() {
            return key.texts;
        }

        public long rows() {
            return rows;
        }

        /** If not, there may be more {@link #rows}. */
        public boolean isExact() {
            return exact;
        }

        /** The parent's key that it would match but for case or spaces, if there is one. */
        public @Nullable List<String> resembles() {
            return resembles;
        }

        public void setResembles(List<String> parentKey) {
            resembles = parentKey;
        }

        public String rowsInWords() {
            return (exact ? "" : "at least ") + LoadReport.rows(rows);
        }
    }

    private final Map<Key, Value> values = new LinkedHashMap<>();
    private boolean complete = true;
    private long distinctAtLeast;
    private long bytes;

    /** Such as {@code "a ", NULL}: each text is in quotes, so that its spaces show. */
    public static String quote(List<? extends @Nullable String> texts) {
        StringJoiner all = new StringJoiner(", ");
        for (String text : texts) {
            all.add(text == null ? "NULL" : "\"" + OffendingRow.shorten(text) + "\"");
        }
        return all.toString();
    }

    /** Most frequent first, and else in the order in which they came. */
    public List<Value> ranked() {
        List<Value> ranked = new ArrayList<>(values.values());
        ranked.sort(Comparator.comparingLong(Value::rows).reversed());
        return ranked;
    }

    /** How many different values there were; a lower bound unless it {@link #isComplete}. */
    public long distinct() {
        return distinctAtLeast;
    }

    public boolean isComplete() {
        return complete;
    }

    public String distinctInWords() {
        return (complete ? "" : "at least ") + LoadReport.count(distinctAtLeast, "value");
    }

    /** An estimate of the heap that it takes. */
    long bytes() {
        return bytes;
    }

    void add(List<String> columns, List<@Nullable String> texts) {
        List<@Nullable String> kept = new ArrayList<>(texts.size());
        for (String text : texts) {
            kept.add(text == null ? null : OffendingRow.shorten(text, KEPT_CHARACTERS));
        }
        Key key = new Key(columns, kept, texts.hashCode());
        Value value = values.get(key);
        if (value == null) {
            value = new Value(key, complete);
            keep(value);
            distinctAtLeast = Math.max(distinctAtLeast, values.size());
        }
        value.rows++;
    }

    void forgetRarerHalf() {
        List<Value> ranked = ranked();
        values.clear();
        bytes = 0;
        complete = false;
        ranked.subList(0, ranked.size() / 2).forEach(this::keep);
    }

    private void keep(Value value) {
        values.put(value.key, value);
        bytes += ENTRY_BYTES;
        for (String text : value.key.texts) {
            bytes += TEXT_BYTES + (text == null ? 0 : 2L * text.length());
        }
    }
}
