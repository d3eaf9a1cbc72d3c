package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PartitionLoadTest {
    private static final String SCHEMA =
            """
        CREATE TABLE gate (id int PRIMARY KEY);
        CREATE TABLE pass (id int PRIMARY KEY, gate int, n int) PARTITION BY RANGE (id);
        CREATE TABLE low PARTITION OF pass (CHECK (n < 5), UNIQUE (n), FOREIGN KEY (gate) REFERENCES gate) FOR VALUES FROM (0) TO (10);
        CREATE TABLE high PARTITION OF pass FOR VALUES FROM (10) TO (20);
        """;

    @Test
    void eachRowMeetsTheRulesOfItsOwnPartition(@TempDir Path directory) throws IOException {
        Path schema = Files.writeString(directory.resolve("schema.sql"), SCHEMA);
        Path files = Files.createDirectory(directory.resolve("files"));
        Files.writeString(files.resolve("gate.csv"), "id\n1\n");
        Files.writeString(
                files.resolve("pass.csv"),
                "id,gate,n\n1,1,1\n2,1,1\n3,2,2\n4,1,9\n25,1,1\n11,2,9\n");
        Files.writeString(files.resolve("high.csv"), "id,gate,n\n12,2,9\n");
        String database = directory.resolve("db").toString();
        Cli.run("sql", database, "-f", schema.toString());

        for (Cli run :
                List.of(
                        Cli.run("check", schema.toString(), files.toString()),
                        Cli.run(
                                "load",
                                database,
                                files.toString(),
                                "--rejects",
                                directory.resolve("bad").toString()))) {
            assertThat(run.out())
                    .contains(
                            "low_n_key",
                            "low_gate_fkey",
                            "low_n_check",
                            "Partition key of the failing row contains (id)=(25).");
        }
        assertThat(
                        Cli.run(
                                        "sql",
                                        database,
                                        "--format",
                                        "csv",
                                        "-c",
                                        "SELECT id, tableoid::regclass AS place FROM pass ORDER BY id")
                                .out())
                .isEqualTo("id,place\n1,low\n11,high\n12,high\n");
    }

    @Test
    void fileNamedAfterAPartitionIsHeldToItsBound(@TempDir Path directory) throws IOException {
        Path schema =
                Files.writeString(
                        directory.resolve("schema.sql"),
                        SCHEMA
                                + """
    CREATE TABLE top (n int, gate int, id int NOT NULL);
    ALTER TABLE pass ATTACH PARTITION top FOR VALUES FROM (20) TO (30);
    """);
        Path files = Files.createDirectory(directory.resolve("files"));
        Files.writeString(files.resolve("high.csv"), "id,gate,n\n12,,1\n2,,2\n99,,3\nx,,4\n");
        Files.writeString(files.resolve("pass.csv"), "id,gate,n\n3,,3\n13,,3\n");
        Files.writeString(files.resolve("top.csv"), "1,1,21\n21,1,14\n");
        String database = directory.resolve("db").toString();
        Cli.run("sql", database, "-f", schema.toString());
        for (Cli run :
                List.of(
                        Cli.run("check", schema.toString(), files.toString(), "--format", "json"),
                        Cli.run(
                                "load",
                                database,
                                files.toString(),
                                "--format",
                                "json",
                                "--rejects",
                                directory.resolve("bad").toString()))) {
            assertThat(run.out())
                    .contains("relation \\\"high\\\" violates partition constraint")
                    .contains("(id)=(2).", "(id)=(14).", "(id)=(99).");
        }
        assertThat(
                        Cli.run(
                                        "sql",
                                        database,
                                        "--format",
                                        "csv",
                                        "-c",
                                        "SELECT id FROM pass ORDER BY id")
                                .out())
                .isEqualTo("id\n3\n12\n13\n21\n");
    }

    @Test
    void keyToAPartitionFindsOnlyItsRows(@TempDir Path directory) throws IOException {
        Path schema =
                Files.writeString(
                        directory.resolve("schema.sql"),
                        SCHEMA + "CREATE TABLE stub (n int REFERENCES low (n));");
        Path files = Files.createDirectory(directory.resolve("files"));
        Files.writeString(files.resolve("pass.csv"), "id,gate,n\n1,,1\n2,,1\n11,,2\n");
        Files.writeString(files.resolve("stub.csv"), "n\n1\n2\n");
        assertThat(Cli.run("check", schema.toString(), files.toString()).out())
                .containsOnlyOnce("Key (n)=(1) already exists")
                .contains("Key (n)=(2) is not present in table \"low\"", "3 good rows, 2 bad");
    }
}
