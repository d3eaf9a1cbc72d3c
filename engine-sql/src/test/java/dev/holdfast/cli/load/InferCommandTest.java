package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Folder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class InferCommandTest {
    private static final Path CHINOOK = Path.of("../../shared/data/chinook");
    private static final List<String> NAMES =
            List.of(
                    "id",
                    "code",
                    "t0_id",
                    "t1_id",
                    "parent_id",
                    "select",
                    "Order ID",
                    "order_id",
                    "a\"b",
                    "it's; --",
                    "x\ny",
                    "*/ \\",
                    "%",
                    "",
                    "é".repeat(40),
                    "xmin",
                    "\u001B[2J",
                    "day");

    private final Folder folder = Folder.create();

    @AfterEach
    void removeFiles() {
        folder.close();
    }

    /** The schema of the folder "d", which must pass a check against it. */
    private String infer(String... flags) {
        return inferFrom(folder.path("d"), flags);
    }

    private String inferFrom(String files, String... flags) {
        Cli inferred =
                Cli.run(
                        Stream.concat(Stream.of("infer", files), Stream.of(flags))
                                .toArray(String[]::new));
        assertThat(inferred.code()).as(inferred.err()).isZero();
        Cli checked =
                Cli.run(
                        Stream.concat(
                                        Stream.of(
                                                "check",
                                                folder.write("schema.sql", inferred.out()),
                                                files),
                                        Stream.of(flags))
                                .toArray(String[]::new));
        assertThat(checked.code()).as(inferred.out() + checked.out() + checked.err()).isZero();
        return inferred.out();
    }

    private void write(String name, String header, int rows, IntFunction<String> row) {
        folder.write(
                "d/" + name,
                IntStream.range(0, rows)
                        .mapToObj(row)
                        .collect(Collectors.joining("\n", header + "\n", "\n")));
    }

    private static List<String> lines(String schema, String start) {
        return schema.lines()
                .map(line -> line.strip().replaceFirst(",$", ""))
                .filter(line -> line.startsWith(start))
                .toList();
    }

    @Test
    void chinookGetsItsKeys() {
        assumeTrue(Files.isDirectory(CHINOOK), "the shared data is absent");
        String schema = inferFrom(CHINOOK + "/csv");
        assertThat(lines(schema, "PRIMARY KEY"))
                .containsExactlyInAnyOrderElementsOf(
                        Stream.of(
                                        "album_id",
                                        "artist_id",
                                        "customer_id",
                                        "employee_id",
                                        "genre_id",
                                        "invoice_id",
                                        "invoice_line_id",
                                        "media_type_id",
                                        "playlist_id",
                                        "playlist_id, track_id",
                                        "track_id")
                                .map(key -> "PRIMARY KEY (" + key + ")")
                                .toList());
        assertThat(lines(schema, "FOREIGN KEY"))
                .hasSize(9)
                .allMatch(
                        line ->
                                line.matches(
                                        "FOREIGN KEY \\((\\w+)_id\\) REFERENCES \\1 \\(\\1_id\\)"));
    }

    @Test
    void typesHoldEveryValue() {
        write(
                "t.csv",
                "n,big,zip,price,ratio,tiny,ok,day,seen,at,opens,runs,tag,doc,none",
                9000,
                i ->
                        String.join(
                                ",",
                                "" + i,
                                "" + i * 1_000_000L,
                                i == 8999 ? "01234" : "" + (10000 + i),
                                i + ".50",
                                i % 2 == 0 ? "0.5" : "0.25",
                                "1e-7",
                                "true",
                                "2024-03-15",
                                "2024-03-15 10:00:00",
                                "2024-03-15T10:00:00Z",
                                "09:30",
                                i == 5 ? "25:10:00" : "10:00:00",
                                new UUID(i, i).toString(),
                                "[1]",
                                ""));
        assertThat(infer())
                .contains(
                        "n integer NOT NULL",
                        "big bigint",
                        "zip text",
                        "price numeric(18,2)",
                        "ratio numeric NOT",
                        "tiny double precision",
                        "ok boolean",
                        "day date",
                        "seen timestamp NOT",
                        "at timestamptz",
                        "opens time NOT",
                        "runs interval",
                        "tag uuid",
                        "doc jsonb",
                        "none text,");
    }

    @Test
    void aRuleThatNearlyHoldsIsAComment() {
        write(
                "customers.csv",
                "id,age,born,city",
                100,
                i ->
                        i
                                + ","
                                + (i == 7 ? "old" : "30")
                                + ",2001-02-"
                                + (i < 2 ? 30 : 11)
                                + ","
                                + (i < 3 ? "" : "Oslo"));
        write(
                "orders.csv",
                "order_id,customer_id,qty",
                20000,
                i -> (i == 19999 ? 0 : i) + "," + (i > 19995 ? 500 : i % 100) + "," + i % 5);
        assertThat(lines(infer(), "-- Nearly"))
                .containsExactly(
                        "-- Nearly holds, but for 1 of 100 rows: age integer",
                        "-- Nearly holds, but for 2 of 100 rows: born date",
                        "-- Nearly holds, but for 3 of 100 rows: city NOT NULL",
                        "-- Nearly holds, but for 1 of 20,000 rows: PRIMARY KEY (order_id)",
                        "-- Nearly holds, but for 4 of 20,000 rows: FOREIGN KEY (customer_id) REFERENCES customers (id)");
    }

    @Test
    void aTransitFeedGetsItsKeys() {
        write("routes.txt", "route_id,route_type", 4, i -> "R" + i + ",3");
        write(
                "stops.txt",
                "stop_id,stop_name,parent_station",
                30,
                i ->
                        (i < 3 ? "S" + i : "" + i)
                                + ",Stop "
                                + i % 9
                                + ","
                                + (i < 3 ? "" : "S" + i % 3));
        write("calendar.txt", "service_id,monday", 2, i -> "W" + i + ",1");
        write(
                "trips.txt",
                "route_id,service_id,trip_id,direction_id",
                40,
                i -> "R" + i % 4 + ",W" + i % 2 + "," + i + "," + i % 2);
        write(
                "stop_times.txt",
                "trip_id,arrival_time,stop_id,stop_sequence",
                400,
                i -> i / 10 + ",08:00:00," + (3 + i % 27) + "," + i % 10);
        String schema = infer();
        assertThat(schema)
                .contains("PRIMARY KEY (trip_id, stop_sequence)", "PRIMARY KEY (trip_id)");
        assertThat(lines(schema, "FOREIGN KEY"))
                .containsExactlyInAnyOrder(
                        "FOREIGN KEY (parent_station) REFERENCES stops (stop_id)",
                        "FOREIGN KEY (route_id) REFERENCES routes (route_id)",
                        "FOREIGN KEY (service_id) REFERENCES calendar (service_id)",
                        "FOREIGN KEY (trip_id) REFERENCES trips (trip_id)",
                        "FOREIGN KEY (stop_id) REFERENCES stops (stop_id)");
    }

    @Test
    void aClinicalExtractGetsItsKeysAndItsCycle() {
        write("CONCEPT.csv", "concept_id\tdomain_id", 50, i -> i + "\tD" + i % 3);
        write("DOMAIN.csv", "domain_id\tdomain_concept_id", 3, i -> "D" + i + "\t" + i);
        write(
                "PERSON.csv",
                "person_id\tgender_concept_id\tmonth_of_birth",
                30,
                i -> i + "\t" + i % 2 + "\t" + (1 + i % 12));
        write("DEATH.csv", "person_id\tdeath_date", 6, i -> i + "\t2020-01-01");
        String schema = infer();
        assertThat(schema)
                .contains(
                        "(gender_concept_id) REFERENCES \"CONCEPT\"",
                        "(domain_concept_id) REFERENCES \"CONCEPT\"",
                        "(domain_id) REFERENCES \"DOMAIN\"",
                        "(person_id) REFERENCES \"PERSON\"",
                        "ALTER TABLE");
        assertThat(schema.lines().filter(line -> line.contains("REFERENCES"))).hasSize(4);
    }

    @Test
    void aPairIsFoundThoughTheFirstRowsShareOneHalf() {
        write("stock.csv", "shop_id,item_id", 30000, i -> i / 10000 + "," + i % 10000);
        assertThat(infer()).contains("PRIMARY KEY (shop_id, item_id)");
    }

    @Test
    void partsAndPartitionsAreOneTable() {
        write("sales/year=2023/part-0.csv", "id,total", 3, i -> i + ",5");
        write("sales/year=2024/part-0.csv", "ID,note", 3, i -> (i + 3) + ",a");
        write("visits/v_2023.csv", "id", 2, i -> "" + i);
        write("visits/v_2024.csv", "id", 2, i -> "" + (i + 2));
        folder.write("d/events.jsonl", "{\"id\":1,\"tags\":[1]}\n{\"id\":2,\"late\":\"x\"}\n");
        String schema = infer();
        assertThat(lines(schema, "CREATE"))
                .containsExactlyInAnyOrder(
                        "CREATE TABLE sales (", "CREATE TABLE visits (", "CREATE TABLE events (");
        assertThat(schema)
                .contains("year integer NOT NULL", "total integer,", "tags jsonb,", "late text,");
    }

    @Test
    void typedFormatsKeepTheirTypes() {
        for (String format : List.of("parquet", "arrow")) {
            Cli written =
                    Cli.run(
                            "sql",
                            ":memory:",
                            "-c",
                            "COPY (SELECT n::bigint AS id, '7' AS label, 1.5::numeric(6,2) AS price, ARRAY[n] AS list FROM generate_series(1, 5) n) TO '"
                                    + folder.path("t." + format)
                                    + "' (FORMAT "
                                    + format
                                    + ")");
            assertThat(written.code()).as(written.err()).isZero();
            assertThat(inferFrom(folder.path("t." + format)))
                    .contains(
                            "id bigint NOT NULL",
                            "label text",
                            "price numeric(6,2)",
                            "list integer[]",
                            "PRIMARY KEY (id)");
        }
    }

    @Test
    void formsAreWorkedOutOrTakenFromFlags() {
        folder.write(
                "d/a.csv",
                "Sales report\n\nday;amount;who\n03/04/2024;1,5;NA\n05/04/2024;2,25;b\n");
        folder.write("d/b.csv", "1,x\n2,y\n");
        assertThat(infer())
                .contains(
                        "day is left as text",
                        "--date-order",
                        "amount numeric",
                        "column1 integer",
                        "column2 text");
        assertThat(infer("--date-order", "dmy", "--null", "NA")).contains("day date", "who text,");
    }

    @Test
    void aRowThatNoSchemaAcceptsIsTold() {
        Cli inferred = Cli.run("infer", folder.write("t.csv", "id,a\n1,x\n2,y,z\n3,w\n"));
        assertThat(inferred.code()).isEqualTo(1);
        assertThat(inferred.out()).contains("1 more row cannot be read", "PRIMARY KEY (id)");
    }

    @Test
    void randomDeliveriesPassTheirSchemas() {
        List<List<String>> kinds =
                List.of(
                        List.of("1", "2", "3", "007", "-4", "3000000000"),
                        List.of("1.5", "1.50", "2", "1,5", "1.234", "1e3"),
                        List.of("2024-01-31", "2024-02-30", "03/04/2024", "2024-01-31 10:00"),
                        List.of("true", "no", " ", "", "{}", "[", "a\nb", "10:00"));
        for (int seed = 0; seed < (Boolean.getBoolean("holdfast.long") ? 400 : 40); seed++) {
            Random random = new Random(seed);
            for (int table = 0; table < 3; table++) {
                List<String> header = new ArrayList<>(List.of("first"));
                random.ints(1 + random.nextInt(5), 0, NAMES.size())
                        .forEach(name -> header.add(NAMES.get(name)));
                header.add("last");
                int[] styles = random.ints(header.size(), 0, 8).toArray();
                int variety = 1 + random.nextInt(8);
                write(
                        seed + "/t" + table + ".csv",
                        csv(header.stream()),
                        random.nextInt(30),
                        row ->
                                csv(
                                        Arrays.stream(styles)
                                                .mapToObj(
                                                        style ->
                                                                style < kinds.size()
                                                                        ? kinds.get(style)
                                                                                .get(
                                                                                        random
                                                                                                        .nextInt(
                                                                                                                variety)
                                                                                                % kinds.get(
                                                                                                                style)
                                                                                                        .size())
                                                                        : ""
                                                                                + (style < 6
                                                                                                && random
                                                                                                                .nextInt(
                                                                                                                        40)
                                                                                                        > 0
                                                                                        ? row
                                                                                        : random
                                                                                                .nextInt(
                                                                                                        10)))));
            }
            assertThat(inferFrom(folder.path("d/" + seed)))
                    .contains("CREATE TABLE t2")
                    .doesNotContain("\u001B");
        }
    }

    private static String csv(Stream<String> cells) {
        return cells.map(
                        cell ->
                                cell.matches("[\\w.-]*")
                                        ? cell
                                        : '"' + cell.replace("\"", "\"\"") + '"')
                .collect(Collectors.joining(","));
    }
}
