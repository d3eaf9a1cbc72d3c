package dev.holdfast.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.manual.ManualPage;
import dev.holdfast.testing.Cli;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Dumps load unchanged, and then refuse what their source would. */
class PgDumpTest {
    private static final Path DUMPS =
            ManualPage.ROOT.resolve("engine-sql/src/test/resources/pg_dump");

    @ParameterizedTest
    @ValueSource(strings = {"version-15.sql", "version-18.sql"})
    void aDumpKeepsItsRowsSequencesAndRules(String dump) {
        assertThat(
                        after(
                                dump,
                                "SELECT email, tags, notes, photo FROM sailor WHERE id = 1",
                                "SELECT name, rig, feet FROM boat ORDER BY id",
                                "SELECT boats, longest FROM fleet ORDER BY boats DESC LIMIT 1",
                                "INSERT INTO sailor (email) VALUES ('new@example.com') RETURNING id",
                                "INSERT INTO boat (owner) VALUES (4) RETURNING id",
                                "INSERT INTO \"Back Office\".stay DEFAULT VALUES RETURNING ticket"))
                .contains(
                        "zoë@example.com,\"{\"\"a b\"\",\"\"c\\\\d\"\",NULL}\",\"{\"\"k\"\": \"\"tab\\t\"\"}\",\\x00ff\n",
                        ",ketch,41.0\n,it's other,13.1\n",
                        "2,12.50\n",
                        "id\n4\nid\n9\nticket\n150\n");
        assertRefused(
                dump,
                Map.of(
                        "INSERT INTO sailor (email) VALUES ('ZOë@EXAMPLE.com')", "live_email",
                        "UPDATE sailor SET grade = 'cook'", "sailor_grade_check",
                        "UPDATE sailor SET mentor = 99", "sailor_mentor_fkey",
                        "UPDATE boat SET length = 0", "metres_check",
                        "UPDATE boat SET length = 99", "boat_feet_check",
                        "UPDATE boat SET name = NULL", "boat_owner_name_key",
                        "UPDATE boat SET rig = 'ketch'", "long_ketch",
                        "UPDATE \"Back Office\".stay SET fee = -1", "paid",
                        "INSERT INTO \"Back Office\".stay (berth) VALUES ('a')", "code_check",
                        "INSERT INTO \"Back Office\".stay (berth, during) VALUES ('A1', '[2024-05-02,)')",
                                "stay_berth_during_excl"));
    }

    @Test
    void theFormsOfOldVersionsLoad() {
        assertThat(
                        after(
                                "style-9.sql",
                                "INSERT INTO log (\"position\") VALUES ('N7') RETURNING id, page, day >= current_date",
                                "SELECT count(*) FROM northern"))
                .contains("\n3,1,t", "count\n2\n");
        assertRefused(
                "style-9.sql",
                Map.of(
                        "UPDATE log SET day = '1999-01-01'", "log_day_check",
                        "UPDATE log SET \"position\" = 'E1'", "log_hemisphere",
                        "UPDATE log SET \"position\" = 'N,1'", "log_no_comma",
                        "UPDATE log SET \"position\" = 'Nx'", "log_shape"));
    }

    @Test
    void theFormsOfNewVersionsLoad() {
        assertThat(
                        after(
                                "style-19.sql",
                                "SELECT conname FROM pg_constraint WHERE NOT convalidated ORDER BY 1"))
                .endsWith("conname\nnoted\ntariff_cents_check\n");
        assertRefused(
                "style-19.sql",
                Map.of(
                        "DELETE FROM tariff WHERE cents = 500", "lease_berths_valid_fkey",
                        "INSERT INTO tariff (berths, valid, cents, note) VALUES ('[1,2)', '[2024-01-05,)', 1, '')",
                                "tariff_pkey",
                        "UPDATE tariff SET cents = 1", "note"));
    }

    private static String after(String dump, String... statements) {
        Cli loaded = run(dump, List.of(statements));
        assertThat(loaded.code()).as(loaded.err()).isZero();
        return loaded.out();
    }

    private static void assertRefused(String dump, Map<String, String> ruleByStatement) {
        List<String> statements = ruleByStatement.keySet().stream().sorted().toList();
        assertThat(
                        run(dump, statements)
                                .err()
                                .lines()
                                .filter(line -> line.contains("ERROR "))
                                .toList())
                .zipSatisfy(
                        statements,
                        (error, statement) ->
                                assertThat(error)
                                        .contains(
                                                "ERROR 23",
                                                '"' + ruleByStatement.get(statement) + '"'));
    }

    private static Cli run(String dump, List<String> statements) {
        return Cli.run(
                "sql",
                ":memory:",
                "--keep-going",
                "--format",
                "csv",
                "-f",
                DUMPS.resolve(dump).toString(),
                "-c",
                "RESET search_path;" + String.join(";\n", statements));
    }
}
