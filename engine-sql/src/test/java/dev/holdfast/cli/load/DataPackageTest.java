package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Folder;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class DataPackageTest {
    private final Folder folder = Folder.create();

    @AfterEach
    void removeFiles() {
        folder.close();
    }

    /** The resources are JSON with single quotes. */
    private Cli check(String resources, String... more) {
        String descriptor =
                folder.write(
                        "p/datapackage.json",
                        "{\"resources\": [" + resources.replace('\'', '"') + "]}");
        return Cli.run(
                Stream.concat(Stream.of("check", descriptor), Stream.of(more))
                        .toArray(String[]::new));
    }

    private void assertField(String field, List<String> good, List<String> bad) {
        for (List<String> values : List.of(good, bad)) {
            folder.write(
                    "p/rows.csv",
                    values.stream()
                            .map(value -> "1;" + value + "\n")
                            .collect(Collectors.joining("", "n;v\n", "")));
            Cli checked =
                    check(
                            "{'name': 't', 'path': 'rows.csv', 'dialect': {'delimiter': ';'}, 'schema': {'fields': [{'name': 'n'}, {'name': 'v', "
                                    + field
                                    + "}]}}");
            assertThat(checked.err()).as(field).isEmpty();
            assertThat(checked.out())
                    .as(field)
                    .contains(
                            values.equals(good)
                                    ? ", 0 bad."
                                    : "0 good rows, " + bad.size() + " bad.");
        }
    }

    @Test
    void typesAndFormatsTakeOnlyTheirValues() {
        assertField("'type': 'integer'", List.of("1", "-7", ""), List.of("1.0", "1,000", "x"));
        assertField(
                "'type': 'number'", List.of("1.234", "NaN", "-INF", "1E3"), List.of("1,5", "$3"));
        assertField(
                "'type': 'number', 'decimalChar': ',', 'groupChar': '.', 'bareNumber': false, 'constraints': {'minimum': 1000}",
                List.of("1.234", "EUR 1.000,5"),
                List.of("1,234", "-€2000", "none"));
        assertField(
                "'type': 'boolean', 'trueValues': ['J'], 'falseValues': ['N']",
                List.of("J", "N"),
                List.of("true", "1"));
        assertField("'type': 'date'", List.of("2024-02-29"), List.of("2023-02-29", "15/03/2024"));
        assertField(
                "'type': 'date', 'format': '%d/%m/%y', 'constraints': {'maximum': '01/04/24'}",
                List.of("04/03/24", "1/1/99"), List.of("03/04/24", "2024-01-01", "30/02/24"));
        assertField(
                "'type': 'datetime'",
                List.of("2024-01-26T15:00:00", "2024-01-26T15:00:00.3-05:00"),
                List.of("2024-01-26"));
        assertField(
                "'type': 'datetime', 'format': '%d %b %Y %I:%M %p', 'constraints': {'minimum': '1 Mar 2024 12:00 PM'}",
                List.of("1 Mar 2024 1:05 PM"), List.of("1 Mar 2024 12:05 AM"));
        assertField("'type': 'time'", List.of("15:00:00"), List.of("15:00", "24:00:00"));
        assertField("'type': 'year'", List.of("2024"), List.of("24"));
        assertField("'type': 'yearmonth'", List.of("2024-12"), List.of("2024-13"));
        assertField("'type': 'duration'", List.of("P1DT2H", "-PT0.5S"), List.of("P", "1 day"));
        assertField(
                "'type': 'array', 'constraints': {'minLength': 1}",
                List.of("[1]"),
                List.of("[]", "{}", "["));
        assertField("'type': 'list', 'itemType': 'integer'", List.of("1,2"), List.of("1,x"));
        assertField("'type': 'geopoint'", List.of("90.5, -45.5"), List.of("181,0", "0,91"));
        assertField(
                "'type': 'string', 'format': 'email'",
                List.of("a@b.org"),
                List.of("a@b", "a b@c.org"));
        assertField(
                "'type': 'string', 'format': 'uuid'",
                List.of("123e4567-e89b-12d3-a456-426614174000"),
                List.of("123"));
    }

    @Test
    void constraintsAndMissingValuesApply() {
        assertField(
                "'type': 'integer', 'missingValues': [{'value': '-99'}], 'constraints': {'exclusiveMinimum': 0}",
                List.of("-99", "1"),
                List.of("0", ""));
        assertField(
                "'type': 'string', 'missingValues': ['NA'], 'constraints': {'required': true}",
                List.of("", "\\N"),
                List.of("NA", "\"NA\""));
        assertField(
                "'type': 'string', 'constraints': {'pattern': 'a|b+', 'maxLength': 2}",
                List.of("a", "bb"),
                List.of("ab", "bbb"));
        assertField(
                "'type': 'string', 'categories': ['x\\u0027); --', 'y'], 'constraints': {'enum': ['y']}",
                List.of("y"),
                List.of("z"));
    }

    @Test
    void aYamlPackageHasKeysDialectsAndInlineRows() {
        folder.write("p/data/a.txt", "1|no\n1|no\n");
        folder.write("p/data/b.txt", "2|se\n3|no\n");
        folder.write(
                "p/city.json",
                """
            {"fields": [{"name": "id", "type": "integer"}, {"name": "Land Code"}], "primaryKey": "id",
             "foreignKeys": [{"fields": "Land Code", "reference": {"resource": "land-s", "fields": "code"}}]}""");
        folder.write(
                "p/datapackage.yaml",
                """
            resources:
              - name: cities
                path: [data/a.txt, data/b.txt]
                dialect: {header: false, delimiter: "|"}
                schema: city.json
              - name: land-s
                data: [[code], [no]]
                schema: {fields: [{name: code}], uniqueKeys: [[code]]}
            """);
        Cli checked = Cli.run("check", folder.path("p"));
        assertThat(checked.out())
                .as(checked.err())
                .contains("cities_pkey", "_fkey", "3 good rows, 2 bad.");
        assertThat(
                        Cli.run(
                                        "check",
                                        folder.path("p"),
                                        "cities=" + folder.write("new.txt", "7|no\n"))
                                .out())
                .contains("2 good rows, 0 bad.");
    }

    @Test
    void whatCannotBeTranslatedIsListedAndFailsAStrictCheck() throws IOException {
        folder.write("p/t.csv", "a,b\n1,x\n");
        String outside = folder.write("outside.csv", "a\nx\n");
        String schema = "'schema': {'fields': [{'name': 'a', 'type': 'integer'}]}}";
        String resources =
                "{'name': 't', 'path': 't.csv', 'schema': {'fields': [{'name': 'a', 'type': 'money'}, {'name': 'b', 'constraints': {'jsonSchema': {}, 'pattern': '('}}], 'foreignKeys': [{'fields': 'a', 'reference': {'resource': 'far', 'fields': 'a'}}]}},"
                        + "{'name': 'far', 'path': 'x-none://nowhere/t.csv', "
                        + schema
                        + ",{'name': 'up', 'path': '../outside.csv', "
                        + schema
                        + ",{'name': 'root', 'path': '"
                        + outside.replace('\\', '/')
                        + "', "
                        + schema;
        if (File.separatorChar == '/') {
            Files.createSymbolicLink(Path.of(folder.path("p/link.csv")), Path.of(outside));
            resources += ",{'name': 'link', 'path': 'link.csv', " + schema;
        }
        Cli checked = check(resources);
        assertThat(checked.out()).as(checked.err()).contains("1 good row, 0 bad.");
        assertThat(checked.err())
                .contains(
                        "\"money\" is not known",
                        "jsonSchema of field",
                        "pattern of field",
                        "never fetched",
                        "\"../outside.csv\" leaves",
                        "the foreign key [a]");
        assertThat(check(resources, "--strict").code()).isEqualTo(1);
    }

    @Test
    void aBrokenDescriptorIsAnErrorThatSaysWhere() {
        assertThat(check("{").err()).contains("datapackage.json:1: it is not valid JSON");
        assertThat(check("{'name': 't', 'schema': {'fields': [{}]}}").err())
                .contains("resources[0]: schema: fields[0]: name must be a string");
        assertThat(Cli.run("check", folder.write("d.yaml", "a: [")).err())
                .contains("not valid YAML");
    }
}
