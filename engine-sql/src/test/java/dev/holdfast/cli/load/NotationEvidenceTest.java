package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How much a file must show before its numbers and dates are read in some notation. */
class NotationEvidenceTest {
    private static final String DAYS = "id int, d date";

    @Test
    void aTypoIsABadRowAndScalesNothingEvenFromAnotherColumn() {
        LoadedFile own =
                LoadedFile.of(
                        "id int, kg numeric(9, 3)",
                        "id,kg\n" + "1,1.250\n".repeat(40_000) + "2,\"1,5\"\n");
        assertThat(own.rows()).hasSize(40_000).containsOnly("1|1.250");
        assertThat(own.said()).contains("\"1,5\"", "--decimal comma");
        LoadedFile other = LoadedFile.of("kg numeric, n numeric", "kg,n\n1.250,3\n2.500,\"1,5\"\n");
        assertThat(other.rows()).containsExactly("1.250|3");
        assertThat(other.badLines()).containsExactly(3L);
    }

    @Test
    void aNumberThatPostgresReadsIsReadOtherwiseOnlyIfOutnumbered() {
        assertThat(LoadedFile.of("id int, v numeric", "id;v\n1;1.250\n2;1,5\n3;2,5\n").allRows())
                .containsExactly("1|1250", "2|1.5", "3|2.5");
        assertThat(LoadedFile.of("id int, v numeric", "id;v\n1;1.250\n2;1,5\n").refusal())
                .contains("\"1.250\"", "line 2", "\"1,5\" on line 3", "--decimal");
    }

    @Test
    void oneWitnessSettlesAHundredValuesAndNoMore() {
        String dates = "id,d\n0,13/04/2024\n" + "1,03/04/2024\n".repeat(100);
        assertThat(LoadedFile.of(DAYS, dates).allRows())
                .containsOnly("0|2024-04-13", "1|2024-04-03");
        assertThat(LoadedFile.of(DAYS, dates + "1,03/04/2024\n").refusal())
                .contains("too few", "\"13/04/2024\" on line 2", "--date-order");
        String numbers = "id;v\n0;2.5\n" + "1;1,250\n".repeat(100);
        assertThat(LoadedFile.of("id int, v numeric", numbers).allRows())
                .containsOnly("0|2.5", "1|1250");
        assertThat(LoadedFile.of("id int, v numeric", numbers + "1;1,250\n").refusal())
                .contains("too few", "--decimal");
    }

    @Test
    void witnessesThatContradictEachOtherSettleNothing() {
        String both = "id,d\n1,30/07/2024\n2,03/25/2024\n";
        assertThat(LoadedFile.of(DAYS, both).badLines()).containsExactly(2L, 3L);
        assertThat(LoadedFile.of(DAYS, both + "3,29/07/2024\n").badLines()).containsExactly(3L);
        assertThat(LoadedFile.of(DAYS, both + "3,03/04/2024\n").refusal())
                .contains("30/07/2024", "03/25/2024", "line 4");
        assertThat(
                        LoadedFile.of(
                                        "a date, b date",
                                        "a,b\n30/07/2024,03/25/2024\n"
                                                + "30/07/2024,03/04/2024\n".repeat(5))
                                .refusal())
                .contains("not in the same order");
    }

    @Test
    void aGivenOrderBinds() {
        LoadedFile loaded =
                LoadedFile.of(
                        DAYS,
                        "id,d\n1,2024/3/15\n2,15/03/2024\n3,03/04/2024\n4,24-03-15\n",
                        "--date-order",
                        "ymd",
                        "--first-year",
                        "2000");
        assertThat(loaded.rows()).containsExactly("1|2024-03-15", "4|2024-03-15");
        assertThat(loaded.badLines()).containsExactly(3L, 4L);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            textBlock =
                    """
            $1,234.50     # 1234.50
            -$5.25        # -5.25
            $-5.25        # -5.25
            ($61.15)      # -61.15
            $ (61.15)     # -61.15
            1.234,50 €    # 1234.50
            -3,5€         # -3.5
            R$ 12,90      # 12.90
            CHF 1'234.50  # 1234.50
            7 USD         # 7
            """)
    void anAmountLosesItsCurrencySign(String written, String meant) {
        LoadedFile loaded = LoadedFile.of("id int, v numeric", "id;v\n1;" + written + "\n");
        assertThat(loaded.allRows()).containsExactly("1|" + meant);
        assertThat(loaded.findings()).anyMatch(note -> note.contains("amounts in"));
    }

    @Test
    void aColumnOfTwoCurrenciesOrOfUnitsIsNotLoaded() {
        LoadedFile mixed = LoadedFile.of("a int, b int", "a,b\n$1,£1\n€2,£2\n3,£3\n");
        assertThat(mixed.rows()).containsExactly("3|3");
        assertThat(mixed.said()).contains("more than one currency", "\"€2\" on line 3");
        assertThat(LoadedFile.of("a int", "a\n50¢\n5 KGS2\n5 PCS\n5%\n").rows()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            textBlock =
                    """
            2024-03-05 14:30:00.000000000 +0100 CET m=+0.000012
            2024-03-05 19:00:00 +0530 +0530
            2024-03-05 13:30:00 +0000 UTC
            2024-03-05T14:30+01:00[Europe/Paris]
            2024-03-05T13:30Z[UTC]
            Tue Mar 05 13:30:00 UTC 2024
            Tue Mar 05 14:30:00 CET 2024
            Tue Mar 05 14:30:00 GMT+01:00 2024
            Tue Mar 05 2024 08:30:00 GMT-0500 (Eastern Standard Time)
            Tue, 05 Mar 2024 13:30:00 GMT
            2024-03-05T13:30:00.000Z
            2024-03-05 14:30:00,000+01:00
            2024-03-05 13:30:00,000
            Tue Mar  5 13:30:00 2024
            [05/Mar/2024:06:30:00 -0700]
            05/Mar/2024:14:30:00 +0100
            [Tue Mar 05 13:30:00.000000 2024]
            2024/03/05 13:30:00
            """)
    void aTimestampIsReadAsItsProgramMeantIt(String written) {
        assertThat(
                        LoadedFile.of(
                                        "id int, at timestamptz CHECK (at = '2024-03-05 13:30:00+00')",
                                        "id;at\n1;" + written + "\n")
                                .allRows())
                .hasSize(1);
    }

    @Test
    void strictReadsAsCopyDoesButForTheOptions() {
        String columns = "id int, v numeric, d date";
        String file = "id;v;d\n1;1.250;03/04/2024\n2;1,5;\n3;$4;\n4;(5);\n5;;15/03/2024\n";
        assertThat(LoadedFile.of(columns, file, "--strict").badLines())
                .containsExactly(3L, 4L, 5L, 6L);
        assertThat(
                        LoadedFile.of(
                                        columns,
                                        file,
                                        "--strict",
                                        "--decimal",
                                        "comma",
                                        "--date-order",
                                        "dmy")
                                .rows())
                .containsExactly("1|1250|2024-04-03", "2|1.5|NULL", "5|NULL|2024-03-15");
    }
}
