package dev.holdfast.exec.expr.rule;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.function.EvalContext;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One row of a batch that is laid out by column id, for building its error.
 *
 * @param position its place in the statement's input, or -1
 */
public record OffendingRow(Batch batch, int index, long position, Catalog catalog, ZoneId zone) {
    /** Longer values are cut in messages, though not in the error's data. */
    private static final int SHOWN_CHARACTERS = 64;

    public OffendingRow(Batch batch, int index, long position, EvalContext context) {
        this(batch, index, position, context.catalog(), context.zone());
    }

    public @Nullable String text(int column) {
        Vector vector = batch.column(column);
        Object value = vector.get(index);
        return value == null ? null : ValueText.format(vector.type(), value, zone);
    }

    /** Such as {@code (a, b)=(1, null)}. */
    public String describe(TableDef table, List<Integer> columns) {
        return pair(table, columns, OffendingRow::shorten);
    }

    /** As {@link #describe}, with long values in full. */
    public String spellOut(TableDef table, List<Integer> columns) {
        return pair(table, columns, text -> Objects.requireNonNullElse(text, "null"));
    }

    public List<@Nullable String> texts(List<Integer> columns) {
        List<@Nullable String> values = new ArrayList<>();
        for (int column : columns) {
            values.add(text(column));
        }
        return Collections.unmodifiableList(values);
    }

    public Offence offence(TableDef table, @Nullable String constraint, List<Integer> columns) {
        List<Integer> shown = table.shown(columns);
        return new Offence(
                table.qualifiedName().schema(),
                table.name(),
                constraint,
                table.columnNames(shown),
                texts(shown),
                position);
    }

    private String pair(
            TableDef table, List<Integer> columns, Function<@Nullable String, String> spelling) {
        StringJoiner names = new StringJoiner(", ", "(", ")");
        StringJoiner values = new StringJoiner(", ", "(", ")");
        for (int column : table.shown(columns)) {
            names.add(table.column(column).name());
            values.add(spelling.apply(text(column)));
        }
        return names + "=" + values;
    }

    public static String shorten(@Nullable String text) {
        return text == null ? "null" : shorten(text, SHOWN_CHARACTERS);
    }

    public static String shorten(String text, int characters) {
        return text.codePointCount(0, text.length()) <= characters
                ? text
                : text.substring(0, text.offsetByCodePoints(0, characters)) + "...";
    }
}
