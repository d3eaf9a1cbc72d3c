package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/**
 * Random tables in random forms, with and without a typo. A load gives the table's values or names
 * the cause, and never another value.
 */
class RandomFormsTest {
    private static final String COLUMNS = "id int, amount numeric(12, 3), day date, note text";
    private static final int TABLES = Boolean.getBoolean("holdfast.long") ? 20_000 : 300;
    private static final List<String> NOTES =
            List.of(
                    "plain",
                    "Zoë",
                    "a,b;c|d",
                    "5\" pipe",
                    "two\nlines",
                    "D:\\reports\\new",
                    "#1",
                    "id");

    /** With so many rows that one typo is too little evidence, as the manual defines it. */
    private static final int LARGE = 130;

    private enum Typo {
        NONE,
        DECIMAL_MARK,
        DATE_ORDER,
        STRAY_QUOTE
    }

    private record Row(int id, BigDecimal amount, LocalDate day, @Nullable String note) {
        String stored() {
            return id
                    + "|"
                    + amount.setScale(3)
                    + "|"
                    + day
                    + "|"
                    + (note == null ? "NULL" : note.replace("\n", "\\n"));
        }
    }

    /** One way to write a table. */
    private static final class Form {
        final char delimiter;
        final boolean comma;
        final String datePattern;
        final String currency;
        final String nullText;
        final String rowEnd;

        /** Whether it never quotes. It has no commas between its fields then. */
        final boolean bare;

        final DecimalFormat numbers;

        Form(Random random, boolean bare) {
            this.delimiter = pick(random, List.of(',', ';', '\t', '|').subList(bare ? 1 : 0, 4));
            this.comma = random.nextBoolean();
            this.datePattern =
                    pick(
                            random,
                            List.of(
                                    "uuuu-MM-dd",
                                    "dd/MM/uuuu",
                                    "M/d/uuuu",
                                    "dd.MM.uuuu",
                                    "d-MMM-uuuu"));
            this.currency = pick(random, List.of("", "", "", "$", "€ "));
            this.nullText = pick(random, List.of("", "", "\\N"));
            this.rowEnd =
                    pick(random, List.of("", "", "" + delimiter))
                            + pick(random, List.of("\n", "\r\n"));
            this.bare = bare;
            this.numbers =
                    new DecimalFormat(
                            pick(random, List.of("0.000", "0.###", "#,##0.00#")),
                            DecimalFormatSymbols.getInstance(comma ? Locale.GERMANY : Locale.US));
        }

        String line(Row row, Typo typo) {
            String amount =
                    typo == Typo.DECIMAL_MARK
                            ? (comma ? "1.5" : "1,5")
                            : numbers.format(row.amount());
            String day =
                    typo == Typo.DATE_ORDER
                            ? (datePattern.startsWith("M")
                                    ? "25/03/2024"
                                    : datePattern.contains(".") ? "03.25.2024" : "03/25/2024")
                            : row.day().format(DateTimeFormatter.ofPattern(datePattern, Locale.US));
            String note = row.note() == null ? nullText : field(row.note());
            return String.join("" + delimiter, "" + row.id(), field(currency + amount), day, note)
                    + rowEnd;
        }

        private String field(String text) {
            boolean needs =
                    text.indexOf(delimiter) >= 0 || text.contains("\n") || text.contains("\"");
            return !bare && needs ? '"' + text.replace("\"", "\"\"") + '"' : text;
        }
    }

    @Test
    void aLoadGivesTheTablesValuesOrNamesTheCause() {
        int whole = 0;
        for (int seed = 0; seed < TABLES; seed++) {
            whole += loadsWhole(seed) ? 1 : 0;
        }
        assertThat(whole).as("refusing every file would be no answer").isGreaterThan(TABLES / 4);
    }

    @Test
    void mixedLineEndsAmongEscapesNameTheLineAndAnOption() {
        byte[] file = "id\tnote\n1\t\\N\r\n2\tb\r\n".getBytes(StandardCharsets.UTF_8);
        LoadedFile refused = LoadedFile.of("id int, note text", file);
        assertThat(refused.stopped()).isTrue();
        assertThat(refused.said()).contains("line 2", "--input-format csv --null '\\N'");
    }

    private static boolean loadsWhole(int seed) {
        Random random = new Random(seed * 0x9E3779B97F4A7C15L);
        Typo typo = random.nextBoolean() ? Typo.NONE : pick(random, List.of(Typo.values()));
        Form form = new Form(random, typo == Typo.STRAY_QUOTE);
        List<Row> table = table(random, typo);
        int odd = typo == Typo.NONE ? -1 : random.nextInt(table.size() - 5);
        if (typo == Typo.STRAY_QUOTE) {
            renote(table, odd, "\"Untitled");
            renote(table, odd + 1 + random.nextInt(4), "12\"");
        }
        String text = text(random, form, table, odd, typo);
        Charset charset =
                pick(
                        random,
                        List.of(
                                StandardCharsets.UTF_8,
                                StandardCharsets.UTF_16LE,
                                Charset.forName("windows-1252")));
        LoadedFile loaded = LoadedFile.of(COLUMNS, text.getBytes(charset));

        String about = "seed " + seed + ": " + loaded.said() + text;
        List<String> others =
                loaded.rows().stream().filter(row -> !row.startsWith(odd + "|")).toList();
        assertThat(others).as(about).isSubsetOf(table.stream().map(Row::stored).toList());
        if (loaded.stopped()) {
            assertThat(loaded.said())
                    .as(about)
                    .containsPattern("line \\d")
                    .containsPattern("--(decimal|date-order|quote|input-format)");
        } else {
            assertThat(loaded.rows().size() + loaded.badLines().size())
                    .as(about)
                    .isEqualTo(table.size());
        }
        if (typo == Typo.NONE) {
            assertThat(loaded.badLines()).as(about).isEmpty();
        }
        return loaded.rows().size() == table.size();
    }

    /** In some tables every amount and date is ambiguous, so that a typo is the only witness. */
    private static List<Row> table(Random random, Typo typo) {
        boolean ambiguous = random.nextInt(3) == 0;
        int size = typo == Typo.NONE ? 1 + random.nextInt(40) : LARGE;
        List<Row> table = new ArrayList<>();
        for (int id = 0; id < size; id++) {
            long units =
                    ambiguous
                            ? 1001 + 10 * random.nextInt(9000)
                            : random.nextInt(20_000_000) / 10 * 10;
            int month = 1 + random.nextInt(12);
            int day = ambiguous ? 1 + (month + random.nextInt(11)) % 12 : 1 + random.nextInt(28);
            String note =
                    random.nextInt(5) == 0
                            ? null
                            : typo == Typo.STRAY_QUOTE ? "plain" : pick(random, NOTES);
            table.add(
                    new Row(
                            id,
                            BigDecimal.valueOf(units, 3),
                            LocalDate.of(2024, month, day),
                            note));
        }
        return table;
    }

    private static void renote(List<Row> table, int index, String note) {
        Row row = table.get(index);
        table.set(index, new Row(row.id(), row.amount(), row.day(), note));
    }

    private static String text(Random random, Form form, List<Row> table, int odd, Typo typo) {
        String header =
                random.nextInt(5) == 0 ? "" : "id,amount,day,note\n".replace(',', form.delimiter);
        StringBuilder text =
                new StringBuilder(
                                "# A note, on the method\n"
                                        .repeat(pick(random, List.of(0, 0, 2, 70))))
                        .append(header);
        int joint =
                typo != Typo.STRAY_QUOTE && random.nextBoolean()
                        ? random.nextInt(table.size())
                        : -1;
        for (Row row : table) {
            text.append(row.id() == joint ? header : "")
                    .append(form.line(row, row.id() == odd ? typo : Typo.NONE));
        }
        return text.toString();
    }

    private static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
