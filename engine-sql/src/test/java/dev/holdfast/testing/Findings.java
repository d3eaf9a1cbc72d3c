package dev.holdfast.testing;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The JSON report of {@code holdfast check} or {@code holdfast load}. */
public record Findings(Cli call, JsonNode json) {
    public static Findings of(String... arguments) {
        Cli call =
                Cli.run(
                        Stream.concat(Stream.of(arguments), Stream.of("--format", "json"))
                                .toArray(String[]::new));
        if (call.code() > 1) {
            throw new AssertionError(call.err());
        }
        try {
            return new Findings(call, new ObjectMapper().readTree(call.out()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Each as "table line constraint", with the SQLSTATE where there is no constraint. */
    public List<String> violations() {
        List<String> found = new ArrayList<>();
        for (JsonNode violation : json.get("violations")) {
            found.add(
                    violation.get("table").asText()
                            + " "
                            + violation.get("line")
                            + " "
                            + violation
                                    .get("constraint")
                                    .asText(violation.get("sqlstate").asText()));
        }
        return found;
    }

    public List<String> messages() {
        return json.get("violations").findValuesAsText("message");
    }

    public long accepted() {
        return json.get("tables").findValues("accepted").stream().mapToLong(JsonNode::asLong).sum();
    }

    /** Each as "file:line constraint", with the file's path from {@code folder} on. */
    public List<String> places(Folder folder) {
        List<String> found = new ArrayList<>();
        for (JsonNode violation : json.get("violations")) {
            String file =
                    folder.root().relativize(Path.of(violation.get("file").asText())).toString();
            String rule = violation.get("constraint").asText(violation.get("sqlstate").asText());
            found.add(file.replace('\\', '/') + ":" + violation.get("line") + " " + rule);
        }
        return found;
    }

    /** Each as "kind: message". */
    public List<String> notices() {
        List<String> found = new ArrayList<>();
        json.get("notices")
                .forEach(
                        notice ->
                                found.add(
                                        notice.get("kind").asText()
                                                + ": "
                                                + notice.get("message").asText()));
        return found;
    }
}
