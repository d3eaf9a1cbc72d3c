package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.vector.Batch;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Findings;
import dev.holdfast.testing.Folder;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ManyFilesTest {
    private static final String SHOP =
            """
            CREATE TABLE customers (id int PRIMARY KEY, age int CHECK (age > 0));
            CREATE TABLE orders (id int PRIMARY KEY, customer int REFERENCES customers, year int, city text DEFAULT 'Oslo');
            """;

    private final Folder folder = Folder.create();

    @AfterEach
    void removeFiles() {
        folder.close();
    }

    @Test
    void keysHoldAcrossFilesAndNameTheirTwinsAndParents() {
        folder.write("in/customers/a.csv", "id,age\n1,30\n");
        folder.write("in/customers/b.csv", "age;id\n30;2\n0;3\n");
        folder.write("in/sales/orders/2.csv", "id,customer\n5,3\n7,1\n");
        folder.write("in/sales/orders/1.csv", "customer\tid\n1\t6\n2\t7\n");
        Findings found = check(folder.path("in"));
        assertThat(found.places(folder))
                .containsExactly(
                        "in/customers/b.csv:3 customers_age_check",
                        "in/sales/orders/2.csv:2 orders_customer_fkey",
                        "in/sales/orders/2.csv:3 orders_pkey");
        assertThat(found.messages().get(1))
                .endsWith(
                        "Its parent, on line 3 of "
                                + folder.path("in/customers/b.csv")
                                + ", was rejected.");
        assertThat(found.messages().get(2))
                .endsWith(
                        "The row on line 3 of "
                                + folder.path("in/sales/orders/1.csv")
                                + " was kept.");
    }

    @Test
    void aCopyInASubfolderIsNotReadBesideTheTablesFileAtTheTop() {
        folder.write("in/customers.csv", "id,age\n1,0\n");
        folder.write("in/old/customers.csv", "id,age\n2,0\n");
        folder.write("in/march/orders.csv", "id,customer\n1,9\n");
        assertThat(check(folder.path("in")).places(folder))
                .containsExactly(
                        "in/customers.csv:2 customers_age_check",
                        "in/march/orders.csv:2 orders_customer_fkey");
    }

    @Test
    void argumentsAndGlobsAreTakenInTheOrderOfTheirPathsAndOnce() {
        String first = folder.write("a/x1.csv", "id\n1\n");
        String second = folder.write("a/b/c/x2.csv", "id\n1\n");
        assertThat(check("orders=" + first, "orders=" + second, "orders=" + first).places(folder))
                .containsExactly("a/x1.csv:2 orders_pkey");
        assertThat(check("orders=" + folder.root() + "/a/**/x?.csv").places(folder))
                .containsExactly("a/x1.csv:2 orders_pkey");
        assertThat(failure("orders=" + folder.root() + "/a/*.tsv")).contains("no file matches");
    }

    @Test
    void foldersGiveColumnsAndTheLoadTakesAllTablesOrNone() {
        folder.write("in/customers.csv", "id,age\n1,30\n");
        folder.write("in/orders/_SUCCESS", "");
        folder.write("in/orders/_temporary/0/part.csv", "id\n9\n");
        folder.write("in/orders/year=2023/city=S%C3%A3o%2F50%/.part-0.crc", "crc");
        folder.write("in/orders/year=2023/city=S%C3%A3o%2F50%/000000_0", "1,1\n");
        folder.write(
                "in/orders/year=2024/city=__HIVE_DEFAULT_PARTITION__/part.csv",
                "id,customer\n2,1\n");
        folder.write("in/orders/year=2025/part.csv", "id\n3\n");
        String late = folder.write("in/orders/year=soon/part.csv", "id\n4\n");
        Findings refused = Findings.of("load", database(SHOP), folder.path("in"));
        assertThat(refused.places(folder)).containsExactly("in/orders/year=soon/part.csv:2 22P02");
        assertThat(refused.notices())
                .filteredOn(text -> text.startsWith("skipped_file"))
                .hasSize(3);
        assertThat(rows("customers")).isEmpty();

        assertThat(new File(late).delete()).isTrue();
        assertThat(Cli.run("load", folder.path("db"), folder.path("in")).code()).isZero();
        assertThat(rows("orders")).containsExactly("1,1,2023,São/50%", "2,1,2024,", "3,,2025,Oslo");
    }

    @Test
    void aColumnOfTheFileComesBeforeThatOfItsFolder() {
        Findings found = check(folder.write("orders/year=x/p.csv", "id,year\n1,2024\n"));
        assertThat(found.accepted()).isEqualTo(1);
        assertThat(found.notices())
                .contains("guess: year is taken from the file, and not from its folder's name");
    }

    @Test
    void aFileThatAShellHasExpandedKeepsItsTableAndItsPartition() {
        Findings found =
                check(
                        folder.write("orders/year=x/p.csv", "id\n1\n"),
                        folder.write("orders/_SUCCESS", ""));
        assertThat(found.violations()).containsExactly("orders 2 22P02");
    }

    @Test
    void eachFileHasItsOwnFormAndFormat() {
        folder.write("t/a.csv", "id;price;day\n1;2,5;25/04/2024\n2;1,250;03/04/2024\n");
        folder.write("t/b.csv", "day,price,id\n04/25/2024,2.5,3\n03/04/2024,1.250,4\n");
        Cli.run(
                "sql",
                ":memory:",
                "-c",
                "COPY (SELECT 5::bigint AS id) TO '"
                        + folder.path("t/c.arrow")
                        + "' (FORMAT arrow)");
        Cli loaded =
                Cli.run(
                        "load",
                        database("CREATE TABLE t (id int, price numeric(5, 2), day date)"),
                        "t",
                        folder.path("t"));
        assertThat(rows("t"))
                .as(loaded.err())
                .containsExactly(
                        "1,2.50,2024-04-25",
                        "2,1.25,2024-04-03",
                        "3,2.50,2024-04-25",
                        "4,1.25,2024-03-04",
                        "5,,");
    }

    /** However the rows are divided among files, the same ones are rejected and can be found. */
    @ParameterizedTest
    @ValueSource(strings = {"", ", up int REFERENCES t"})
    void manyFilesGiveWhatOneGives(String cycle) {
        Random random = new Random(16);
        StringBuilder whole = new StringBuilder("id,note\n");
        Map<String, String> lineInWhole = new HashMap<>();
        for (int file = 0; file < 60; file++) {
            boolean swapped = random.nextInt(8) == 0;
            StringBuilder part = new StringBuilder(swapped ? "note,id\n" : "id,note\n");
            String name = "in/t/" + (100 + file) + ".csv";
            int count =
                    file == 30 ? Batch.DEFAULT_ROWS + 5 : random.nextInt(4) * random.nextInt(100);
            for (int row = 0; row < count; row++) {
                String id = random.nextInt(200) == 0 ? "x" : "" + random.nextInt(400_000);
                String note = "n" + lineInWhole.size();
                whole.append(id + "," + note + "\n");
                part.append(swapped ? note + "," + id : id + "," + note).append('\n');
                lineInWhole.put(name + ":" + (row + 2), "t.csv:" + (lineInWhole.size() + 2));
            }
            folder.write(name, part.toString());
        }
        String schema = "CREATE TABLE t (id int PRIMARY KEY, note text" + cycle + ")";
        Findings one =
                Findings.of(
                        "check",
                        folder.write("schema.sql", schema),
                        folder.write("t.csv", whole.toString()));
        Findings many =
                Findings.of(
                        "load",
                        database(schema),
                        "t",
                        folder.path("in/t"),
                        "--rejects",
                        folder.path("bad.csv"));
        assertThat(many.places(folder))
                .map(
                        place ->
                                lineInWhole.get(place.substring(0, place.indexOf(' ')))
                                        + place.substring(place.indexOf(' ')))
                .hasSizeGreaterThan(50)
                .isEqualTo(one.places(folder));
        assertThat(
                        Findings.of("load", folder.path("db"), "t", folder.path("bad.csv"))
                                .json()
                                .findValues("values"))
                .isEqualTo(one.json().findValues("values"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "orders.avro",
                "orders.csv.xz",
                "orders.zip",
                "orders/part-0.orc",
                "orders.xlsx"
            })
    void aFileThatIsNamedLikeATableAndCannotBeReadIsAnError(String name) {
        folder.write("in/customers.csv", "id\n1\n");
        folder.write("in/" + name, "PK\3\4 and then nothing of use");
        assertThat(failure(folder.path("in"))).contains(Path.of(name).toString());
    }

    @Test
    void ofManyUnreadableFilesTheFirstIsNamedAndNothingIsStored() {
        for (int file = 10; file < 40; file++) {
            folder.write(
                    "orders/" + file + ".csv",
                    file < 20 || file % 2 == 1 ? "id\n" + file + "\n" : "id,id\n1,1\n");
        }
        Cli loaded = Cli.run("load", database(SHOP), folder.path("orders"));
        assertThat(loaded.code()).isEqualTo(2);
        assertThat(loaded.err()).contains("20.csv").doesNotContain("22.csv");
        assertThat(rows("orders")).isEmpty();
    }

    @Test
    void theFolderOfALakeTableIsRefusedByName() {
        folder.write("delta/orders/_delta_log/0.json", "{}");
        String part = folder.write("delta/orders/year=1/part.csv", "id\n1\n");
        folder.write("ice/orders/metadata/v1.metadata.json", "{}");
        folder.write("ice/orders/data/part.csv", "id\n1\n");
        assertThat(failure(folder.path("delta"))).contains("is a Delta table");
        assertThat(failure(part)).contains("is a Delta table");
        assertThat(failure(folder.path("ice"))).contains("is an Iceberg table");
        assertThat(failure("orders=" + folder.path("ice/orders/data")))
                .contains("is an Iceberg table");
    }

    @Test
    void anArchiveIsAFolderWhosePathsAreNeverWritten() throws IOException {
        folder.write(
                "in/feed",
                zip(
                        "../../customers.txt",
                        "id,age\n1,0\n",
                        "x/orders/year=1/a.csv",
                        "id\n1\n",
                        "__MACOSX/._orders.csv",
                        "?"));
        Findings found = check(folder.path("in/feed"));
        assertThat(found.places(folder))
                .containsExactly("in/feed/customers.txt:2 customers_age_check");
        assertThat(found.accepted()).isEqualTo(1);
        assertThat(folder.root().toFile().list()).containsExactlyInAnyOrder("in", "schema.sql");
    }

    @Test
    void anArchiveThatIsDamagedOrUnpacksToTooMuchIsRefused() throws IOException {
        byte[] good = zip("orders.csv", "id\n" + "1\n".repeat(100));
        int directory = new String(good, StandardCharsets.ISO_8859_1).indexOf("PK\1\2");
        int checksum = directory + 16;
        int size = directory + 24;
        assertThat(failure(patched(good, size, 1 << 30)))
                .contains("would unpack to more than 64 MB");
        assertThat(failure(patched(good, size, 10))).contains("orders.csv", "damaged");
        assertThat(failure(patched(good, checksum, 0))).contains("orders.csv", "damaged");
        assertThat(failure(folder.write("cut.zip", Arrays.copyOf(good, directory))))
                .contains("cut.zip");
        assertThat(
                        failure(
                                folder.write(
                                        "twice.zip",
                                        zip("orders.csv", "id", "./orders.csv", "id"))))
                .contains("twice");
    }

    private String patched(byte[] archive, int at, int value) {
        return folder.write(
                "feed.zip",
                ByteBuffer.wrap(archive.clone())
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putInt(at, value)
                        .array());
    }

    private static byte[] zip(String... namesAndTexts) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream out = new ZipOutputStream(bytes)) {
            for (int i = 0; i < namesAndTexts.length; i += 2) {
                out.putNextEntry(new ZipEntry(namesAndTexts[i]));
                out.write(namesAndTexts[i + 1].getBytes(StandardCharsets.UTF_8));
            }
        }
        return bytes.toByteArray();
    }

    private Findings check(String... arguments) {
        return Findings.of(
                Stream.concat(
                                Stream.of("check", folder.write("schema.sql", SHOP)),
                                Stream.of(arguments))
                        .toArray(String[]::new));
    }

    private String failure(String argument) {
        Cli checked = Cli.run("check", folder.write("schema.sql", SHOP), argument);
        assertThat(checked.code()).as(checked.out()).isEqualTo(2);
        return checked.err();
    }

    private String database(String schema) {
        Cli.run("sql", folder.path("db"), "-c", schema);
        return folder.path("db");
    }

    private List<String> rows(String table) {
        return Cli.run(
                        "sql",
                        folder.path("db"),
                        "-c",
                        "SELECT * FROM " + table + " ORDER BY id",
                        "--format",
                        "csv",
                        "--raw")
                .out()
                .lines()
                .skip(1)
                .toList();
    }
}
