package dev.holdfast.exec.io.detect;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.csv.Formulas;
import dev.holdfast.exec.io.csv.ValueNotation;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One column of a file that a person or a spreadsheet wrote. Text is kept as it is; any other value
 * may have spaces around it, and is NULL if it is blank.
 */
class LocalNotation implements ValueNotation {
    private static final Set<String> TRUE =
            Set.of(
                    "wahr",
                    "ja",
                    "vrai",
                    "oui",
                    "verdadero",
                    "sí",
                    "si",
                    "sì",
                    "vero",
                    "verdadeiro",
                    "sim",
                    "waar",
                    "1.0");
    private static final Set<String> FALSE =
            Set.of("falsch", "nein", "faux", "non", "falso", "não", "onwaar", "nee", "0.0");
    private static final Set<String> NULL_WORDS =
            Set.of("null", "\\n", "na", "n/a", "#n/a", "none", "nil", "nan", "-");

    private static final Pattern YEAR_LAST =
            Pattern.compile("(?<![-\\d:./])\\d{1,2}[-/. ]\\d{1,2}[-/. ]\\d");

    final FileConventions conventions;
    final int field;
    final ColumnDef column;

    LocalNotation(FileConventions conventions, int field, ColumnDef column) {
        this.conventions = conventions;
        this.field = field;
        this.column = column;
    }

    static ValueNotation of(FileConventions conventions, int field, ColumnDef column) {
        TypeKind kind = column.type().kind();
        FormOptions options = conventions.options;
        boolean hasOption =
                kind.isNumber()
                        ? options.decimal() != null
                        : DateNotation.applies(kind)
                                && (options.dateOrder() != null
                                        || options.firstYear() != null
                                        || options.dateSerial() != null);
        if (options.strict() && !hasOption) {
            LocalNotation local = new LocalNotation(conventions, field, column);
            return conventions.rejects
                    ? local
                    : new ValueNotation() {
                        @Override
                        public @Nullable String hint(String text) {
                            return local.hint(text);
                        }
                    };
        }
        return kind.isNumber()
                ? new NumberNotation(conventions, field, column)
                : DateNotation.applies(kind)
                        ? new DateNotation(conventions, field, column)
                        : new LocalNotation(conventions, field, column);
    }

    /**
     * With plain spaces in place of the no-break and thin ones that locales put in numbers and
     * times, and none at the ends.
     */
    static String tidy(String text) {
        return text.replace('\u00A0', ' ').replace('\u202F', ' ').replace('\u2009', ' ').strip();
    }

    @Override
    public final boolean keepsText(boolean empty) {
        return !empty && !conventions.rejects;
    }

    @Override
    public final @Nullable String canonical(String written) {
        String text = conventions.rejects ? Formulas.unguard(written) : written;
        TypeKind kind = column.type().kind();
        if (kind.isText()) {
            boolean isNull =
                    text.isEmpty()
                            ? emptyIsNull()
                            : conventions.rejects
                                    && conventions.options.layout().nullTexts().contains(text);
            return isNull ? null : text;
        }
        String tidy = tidy(text);
        if (conventions.options.strict() && (tidy.isEmpty() || kind == TypeKind.BOOLEAN)) {
            return text;
        }
        if (conventions.options.layout().nullTexts().contains(tidy)) {
            return null;
        }
        if (tidy.isEmpty()) {
            note("blank values, which are read as NULL");
            return null;
        }
        boolean holdsText =
                kind == TypeKind.BYTEA
                        || kind == TypeKind.JSON
                        || kind == TypeKind.JSONB
                        || !kind.isConcrete();
        SqlType type = column.type();
        if ((type.isArray() || kind.isRange()) && DateNotation.applies(type.element().kind())) {
            return requireYearFirst(text);
        }
        return holdsText ? text : normalize(tidy);
    }

    @Override
    public final @Nullable String portable(String written) {
        String text = conventions.rejects ? Formulas.unguard(written) : written;
        try {
            String canonical = canonical(written);
            return canonical == null || isAmbiguous(tidy(text)) ? canonical : text;
        } catch (SqlException refused) {
            return text;
        }
    }

    @Override
    public @Nullable String hint(String text) {
        if (text.indexOf('\uFFFD') >= 0) {
            return "If the file is in another encoding, name it with --encoding.";
        }
        return isNullWord(text)
                ? "If this stands for NULL, give --null '" + text.strip() + "'."
                : null;
    }

    /** Whether it is one of the words that people write for NULL. */
    static boolean isNullWord(String text) {
        return NULL_WORDS.contains(text.strip().toLowerCase(Locale.ROOT));
    }

    String normalize(String text) {
        if (column.type().kind() != TypeKind.BOOLEAN) {
            return text;
        }
        String word = text.toLowerCase(Locale.ROOT);
        if (!TRUE.contains(word) && !FALSE.contains(word)) {
            return text;
        }
        note("\"" + word + "\" for " + TRUE.contains(word));
        return Boolean.toString(TRUE.contains(word));
    }

    /** Whether its reading depends on the rest of the file, or on an option. */
    boolean isAmbiguous(String text) {
        return false;
    }

    /** For dates that go to the type's own parser, which would guess that the month is first. */
    final String requireYearFirst(String text) {
        if (YEAR_LAST.matcher(text).find()) {
            throw invalid(SqlState.INVALID_DATETIME_FORMAT, text)
                    .withHint("Write such a date with its year first, as in 2024-03-15.");
        }
        return text;
    }

    final SqlException invalid(SqlState state, String text) {
        return state.error("invalid input syntax for type " + column.type() + ": \"" + text + "\"");
    }

    /** Stops the load, since a guess could store a wrong value. */
    static SqlException ambiguous(String what, String text, String reason) {
        return SqlState.BAD_COPY_FILE_FORMAT.error(
                "the " + what + " \"" + text + "\" is ambiguous: " + reason);
    }

    final void note(String reading) {
        conventions.notes.add(column.name() + " has " + reading);
    }

    private boolean emptyIsNull() {
        boolean inferred =
                !conventions.rejects
                        && conventions.options.layout().nullTexts().isEmpty()
                        && conventions.evidence().quotesNulls();
        if (inferred) {
            conventions.notes.add(
                    "\"\" is read as NULL, since the file quotes its empty values throughout (--null '' keeps it as text)");
        }
        return inferred;
    }
}
