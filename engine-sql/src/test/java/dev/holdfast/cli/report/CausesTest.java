package dev.holdfast.cli.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.holdfast.testing.Findings;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class CausesTest {
    private final SampleDelivery files = new SampleDelivery();

    @AfterEach
    void removeFiles() {
        files.folder.close();
    }

    @Test
    void knockOnsAreChargedToTheirRootAndHideNoTrueFault() {
        assertThat(files.fleet().check().out())
                .startsWith("1 row of ship fails ship_crew_check, and takes 30 rows with it.")
                .contains(
                        "Knock-ons: 10 in trip, 20 in call",
                        "trip.csv:21: Key (ship)=(77)",
                        "ship.csv:2.");
        Findings found = files.findings();
        assertThat(SampleDelivery.rules(found))
                .containsExactly(
                        "ship_crew_check failed 1 0 30",
                        "trip_ship_fkey failed 1 10 0",
                        "call_trip_fkey passed 0 20 0");
        JsonNode cause = found.json().at("/violations/31/cause");
        assertThat(
                        cause.get("file").asText()
                                + ":"
                                + cause.get("line")
                                + " "
                                + cause.get("constraint").asText())
                .endsWith("ship.csv:2 ship_crew_check");
        assertThat(cause.at("/parent/file").asText() + ":" + cause.at("/parent/line"))
                .endsWith("trip.csv:11");
    }

    @Test
    void aRowWithItsOwnFaultIsARootThoughItsParentFell() {
        files.schema(
                        "CREATE TABLE t (id int PRIMARY KEY, up int REFERENCES t, n int CHECK (n > 0), d date)")
                .file("t", "id,up,n,d\n3,2,1,\n2,1,1,x\n1,3,0,\n");
        assertThat(SampleDelivery.rules(files.findings()))
                .containsExactly(
                        "type of d failed 1 0 1",
                        "t_n_check failed 1 0 0",
                        "t_up_fkey passed 0 3 0");
    }

    @Test
    void aChainTooLongForTheHeapIsTracedToItsEnd() {
        int length = 40_000;
        files.schema("CREATE TABLE t (id int PRIMARY KEY, up int REFERENCES t)")
                .file("t", "id,up", length, i -> i + "," + (i + 1));
        Findings found = files.findings("--max-violations", "2");
        assertThat(SampleDelivery.rules(found)).containsExactly("t_up_fkey failed 1 39999 39999");
        assertThat(found.violations()).containsExactly("t 40001 t_up_fkey", "t 2 t_up_fkey");
        assertThat(found.json().at("/violations/1/cause/line").asInt()).isEqualTo(length + 1);
    }

    @Test
    void inATangleEveryBadRowIsAFaultOrTakenByOne() {
        Random random = new Random(18);
        files.schema(
                "CREATE TABLE t (id int PRIMARY KEY, code int UNIQUE, up int REFERENCES t, side int REFERENCES t)");
        for (int round = 0; round < 25; round++) {
            files.file(
                    "t",
                    "id,code,up,side",
                    14,
                    i ->
                            random.nextInt(14)
                                    + ","
                                    + random.nextInt(40)
                                    + ","
                                    + random.nextInt(14)
                                    + ","
                                    + (random.nextInt(4) == 0 ? "" + random.nextInt(14) : ""));
            JsonNode json = files.findings().json();
            Set<String> faults = new HashSet<>();
            Set<Integer> faulty = new HashSet<>();
            for (JsonNode violation : json.get("violations")) {
                if (!violation.has("cause")) {
                    faults.add(violation.get("line") + " " + violation.get("constraint"));
                    faulty.add(violation.get("line").asInt());
                }
            }
            json.findValues("cause")
                    .forEach(
                            cause ->
                                    assertThat(faults)
                                            .contains(
                                                    cause.get("line")
                                                            + " "
                                                            + cause.get("constraint")));
            assertThat(
                            json.findValues("rows_taken").stream().mapToInt(JsonNode::asInt).sum()
                                    + faulty.size())
                    .isEqualTo(json.at("/tables/0/rejected").asInt());
        }
    }

    @Test
    void aKeyThatBadRowsShareIsReportedAtOnce() {
        files.schema(
                        "CREATE TABLE t (id int PRIMARY KEY, code int UNIQUE, tag int UNIQUE NULLS NOT DISTINCT, ok bool NOT NULL)")
                .file("t", "id,code,tag,ok\n1,,x,\n1,,,\n2,,,\n");
        Findings found = files.findings();
        assertThat(found.violations())
                .filteredOn(each -> each.endsWith("key"))
                .containsExactly("t 3 t_pkey", "t 4 t_tag_key");
        assertThat(found.messages())
                .anyMatch(
                        text ->
                                text.endsWith(
                                        "The row on line 2 has it too, and was also rejected."));
    }

    @Test
    void anEmptyOrMissingParentComesFirst() {
        files.schema(
                        "CREATE TABLE a (id int PRIMARY KEY); CREATE TABLE b (id int PRIMARY KEY); CREATE TABLE c (x int REFERENCES a, y int REFERENCES a, z int REFERENCES b)")
                .file("a", "id\n")
                .file("c", "x,y,z", 3, i -> "1,2,3");
        assertThat(files.check().out().lines().limit(2))
                .containsExactly(
                        "Because the table a is empty in "
                                + files.folder.path("data/a.csv")
                                + ", 6 references to it fail, under 2 rules.",
                        "Because the table b has no file and no rows, 3 references to it fail, in c.");
    }

    @Test
    void valuesAreGroupedAndComparedWithParentsThatACheckDoesNotStore() {
        files.schema(
                        "CREATE TABLE p (code text PRIMARY KEY); CREATE TABLE c (n int, code text REFERENCES p)")
                .file("p", "code", 30_000, i -> "Harbour" + i)
                .file("c", "n,code\n1,gone\n2,Harbour7 \n3,HARBOUR29999\n4,HARBOUR29999\n");
        String expected =
                """
        c_code_fkey
          3 rows would match but for case or spaces: "HARBOUR29999" is like "Harbour29999".
          4 rows have 3 values:
            "HARBOUR29999" in 2 rows
            "gone" in 1 row
        """;
        assertThat(files.check().out()).contains(expected);
        assertThat(files.load().out()).contains(expected);
    }

    @Test
    void aFrequentValueIsFoundAmongMoreThanCanBeCounted() {
        files.schema("CREATE TABLE t (n int CHECK (n < 0))")
                .file("t", "n", 50_000, i -> "" + (i > 45_000 && i % 10 == 0 ? 0 : i));
        JsonNode rule = files.findings("--max-violations", "0").json().at("/rules/0");
        assertThat(rule.get("faults").asInt()).isEqualTo(50_000);
        assertThat(rule.get("distinct_values_exact").asBoolean()).isFalse();
        assertThat(rule.at("/frequent_values/0").toString())
                .isEqualTo("{\"columns\":[\"n\"],\"values\":[\"0\"],\"rows\":500,\"exact\":false}");
    }
}
