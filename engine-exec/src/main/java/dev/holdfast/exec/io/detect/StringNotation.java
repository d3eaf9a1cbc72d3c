package dev.holdfast.exec.io.detect;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.csv.ValueNotation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The strings of a format that has numbers of its own, such as JSON. They are read as PostgreSQL
 * reads them, but for the options that are given, and no order of day and month is guessed.
 */
public final class StringNotation implements ValueNotation {
    private final List<String> nullTexts;
    private final LocalNotation plain;
    private final @Nullable ValueNotation byOption;
    private final @Nullable ValueNotation serials;
    private final boolean hasDates;

    private StringNotation(FileConventions conventions, ColumnDef column) {
        FormOptions options = conventions.options;
        SqlType type = column.type();
        TypeKind kind = type.kind();
        this.nullTexts = options.layout().nullTexts();
        this.plain = new LocalNotation(conventions, 0, column);
        this.hasDates =
                DateNotation.applies(
                        type.isArray() || kind.isRange() ? type.element().kind() : kind);
        boolean hasOption =
                kind.isNumber()
                        ? options.decimal() != null
                        : DateNotation.applies(kind) && options.dateOrder() != null;
        this.serials =
                DateNotation.applies(kind) && options.dateSerial() != null
                        ? LocalNotation.of(conventions, 0, column)
                        : null;
        this.byOption = hasOption ? LocalNotation.of(conventions, 0, column) : null;
    }

    /** One for each of the columns. */
    public static List<ValueNotation> of(InputFile file, List<ColumnDef> columns) {
        FormOptions given = file.options();
        FormOptions strict =
                new FormOptions(
                        given.layout(),
                        given.decimal(),
                        given.dateOrder(),
                        given.firstYear(),
                        given.dateSerial(),
                        given.ignoredColumns(),
                        given.maxRowBytes(),
                        true);
        FileConventions conventions =
                new FileConventions(
                        new InputFile(file.source(), file.table(), strict),
                        false,
                        false,
                        () -> {
                            throw new IllegalStateException("a strict reading needs no evidence");
                        });
        return columns.stream()
                .<ValueNotation>map(
                        column ->
                                DeclaredNotation.over(
                                        new StringNotation(conventions, column), given, column))
                .toList();
    }

    @Override
    public @Nullable String canonical(String text) {
        if (nullTexts.contains(text)) {
            return null;
        }
        if (byOption != null) {
            return byOption.canonical(text);
        }
        if (serials != null && text.matches("\\d{1,7}(?:\\.\\d+)?")) {
            return serials.canonical(text);
        }
        TypeKind kind = plain.column.type().kind();
        if (!hasDates || (DateNotation.applies(kind) && startsAsIso(text))) {
            return text;
        }
        try {
            return plain.requireYearFirst(text);
        } catch (SqlException e) {
            throw DateNotation.applies(kind)
                    ? e.withHint(
                            "Give --date-order dmy or mdy, or write the year first, as in 2024-03-15.")
                    : e;
        }
    }

    @Override
    public @Nullable String hint(String text) {
        return byOption == null
                        && plain.column.type().kind().isNumber()
                        && text.matches("-?\\d[\\d.]*+[, '][\\d., ']++")
                ? "Give --decimal point or --decimal comma, to say which mark is which."
                : plain.hint(text);
    }

    private static boolean startsAsIso(String text) {
        return text.length() >= 10 && text.indexOf('-') == 4 && text.charAt(7) == '-';
    }
}
