package dev.holdfast.sql.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Each client's script prints the same against Holdfast as against PostgreSQL. A test runs if the
 * path of its program is given: {@code -Dholdfast.psql}, {@code -Dholdfast.python} for a Python
 * with psycopg and SQLAlchemy, or {@code -Dholdfast.node} for a Node.js that finds the package pg.
 */
class OtherClientsTest extends CatalogFixture {
    @TempDir Path directory;

    @Test
    void psqlDescribesAndCopies() throws Exception {
        assertThat(compare("psql", "describe.psql", "-X", "-a", "-v", "ON_ERROR_STOP=1", "-f"))
                .contains("Referenced by:", "COPY 2");
    }

    @Test
    void psycopgRunsAndSqlAlchemyReflects() throws Exception {
        assertThat(compare("python", "reflect.py")).contains("item_order", "done");
    }

    @Test
    void nodePostgresRuns() throws Exception {
        assertThat(compare("node", "client.js")).contains("23505", "done");
    }

    private String compare(String program, String script, String... options) throws Exception {
        String path = System.getProperty("holdfast." + program);
        assumeTrue(path != null, "holdfast." + program + " is not set");
        List<String> command = new ArrayList<>(List.of(path));
        command.addAll(List.of(options));
        command.add(Files.writeString(directory.resolve(script), resource(script)).toString());
        String ours = run(command, ourUrl);
        assertThat(differences(ours.lines().toList(), run(command, theirUrl).lines().toList()))
                .isEmpty();
        return ours;
    }

    /** The programs all take their connection from libpq's variables. */
    private String run(List<String> command, String jdbcUrl) throws Exception {
        Properties url = org.postgresql.Driver.parseURL(jdbcUrl, null);
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(directory.toFile()).redirectErrorStream(true);
        builder.environment()
                .putAll(
                        Map.of(
                                "PGHOST",
                                "127.0.0.1",
                                "PGPORT",
                                url.getProperty("PGPORT"),
                                "PGDATABASE",
                                "holdfast",
                                "PGUSER",
                                "postgres",
                                "PGPASSWORD",
                                url.getProperty("password", ""),
                                "PGTZ",
                                "UTC",
                                "PGOPTIONS",
                                "-c timezone=UTC"));
        Process process = builder.start();
        process.getOutputStream().close();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
