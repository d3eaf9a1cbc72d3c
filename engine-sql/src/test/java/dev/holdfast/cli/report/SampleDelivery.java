package dev.holdfast.cli.report;

import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Findings;
import dev.holdfast.testing.Folder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A schema and a folder of files, to be checked. */
final class SampleDelivery {
    final Folder folder = Folder.create();

    SampleDelivery schema(String sql) {
        folder.write("schema.sql", sql);
        return this;
    }

    SampleDelivery file(String table, String text) {
        folder.write("data/" + table + ".csv", text);
        return this;
    }

    /** The rows are numbered from 1. */
    SampleDelivery file(String table, String header, int rows, IntFunction<String> row) {
        return file(
                table,
                header
                        + "\n"
                        + IntStream.rangeClosed(1, rows)
                                .mapToObj(row)
                                .collect(Collectors.joining("\n", "", "\n")));
    }

    /** Line 2 of ship takes 10 trips and their 20 calls. The last trip is a true orphan. */
    SampleDelivery fleet() {
        return schema(
                        """
            CREATE TABLE ship (id int PRIMARY KEY, crew int CHECK (crew > 0));
            CREATE TABLE trip (id int PRIMARY KEY, ship int REFERENCES ship);
            CREATE TABLE call (trip int REFERENCES trip, day date);
            """)
                .file("ship", "id,crew\n1,0\n2,5\n")
                .file("trip", "id,ship", 20, i -> i + "," + (i <= 10 ? 1 : i < 20 ? 2 : 77))
                .file("call", "trip,day", 30, i -> (i + 1) / 2 + ",2024-01-01");
    }

    Cli check(String... options) {
        return Cli.run(arguments(options));
    }

    Findings findings(String... options) {
        return Findings.of(arguments(options));
    }

    String[] arguments(String... options) {
        return Stream.concat(
                        Stream.of("check", folder.path("schema.sql"), folder.path("data")),
                        Stream.of(options))
                .toArray(String[]::new);
    }

    /** Loads the files into a new database, {@code db}. */
    Cli load(String... options) {
        Cli.run("sql", folder.path("db"), "-f", folder.path("schema.sql"));
        return Cli.run(
                Stream.concat(
                                Stream.of("load", folder.path("db"), folder.path("data")),
                                Stream.of(options))
                        .toArray(String[]::new));
    }

    /** Each rule of the JSON as "name status faults knock-ons taken". */
    static List<String> rules(Findings found) {
        List<String> rules = new ArrayList<>();
        found.json()
                .get("rules")
                .forEach(
                        rule ->
                                rules.add(
                                        Stream.of(
                                                        "rule",
                                                        "status",
                                                        "faults",
                                                        "knock_ons",
                                                        "rows_taken")
                                                .map(field -> rule.get(field).asText())
                                                .collect(Collectors.joining(" "))));
        return rules;
    }
}
