package dev.holdfast.clients;

import static dev.holdfast.clients.Servers.assertSame;
import static dev.holdfast.clients.Servers.execute;
import static dev.holdfast.clients.Servers.objects;
import static dev.holdfast.clients.Servers.onBoth;
import static dev.holdfast.clients.Servers.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.FlywayTelemetryManager;
import org.flywaydb.core.api.FlywayException;
import org.flywaydb.core.api.configuration.FluentConfiguration;
import org.flywaydb.core.api.exception.FlywayValidateException;
import org.flywaydb.core.internal.NullFlywayTelemetryManager;
import org.flywaydb.database.postgresql.PostgreSQLConfigurationExtension;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FlywayTest {
    private static final String HISTORY =
            "SELECT version, success FROM flyway_schema_history WHERE type = 'SQL' ORDER BY installed_rank";

    @TempDir Path folder;

    /** The open-source library has no sender, and no switch for one. An upgrade must not add it. */
    @BeforeAll
    static void telemetryIsOff() {
        assertThat(
                        Flyway.configure()
                                .getPluginRegister()
                                .getInstancesOf(FlywayTelemetryManager.class))
                .hasOnlyElementsOfType(NullFlywayTelemetryManager.class);
    }

    @Test
    void migrateBuildsWhatItBuildsInPostgres() throws Exception {
        assertSame(
                url -> {
                    Flyway flyway = Shop.flyway(url).load();
                    assertThat(flyway.migrate().migrationsExecuted).isEqualTo(5);
                    assertThat(flyway.migrate().migrationsExecuted).isZero();
                    flyway.validate();
                    assertThat(flyway.info().current().getVersion().getVersion()).isEqualTo("4");
                    assertThat(rows(url, "SELECT * FROM order_summary ORDER BY id"))
                            .containsExactly(
                                    "1|Ada|paid|18.00",
                                    "51|Ada|new|24.00",
                                    "101|Bo; the second|new|25.00");
                    assertThat(rows(url, "SELECT what FROM audit.event"))
                            .containsExactly("new to paid");
                    return objects(url);
                });
    }

    @Test
    void twoInstancesApplyEachMigrationOnce() throws Exception {
        onBoth(
                url -> {
                    execute(url, "CREATE SCHEMA audit");
                    Supplier<Integer> migrate =
                            () -> Shop.flyway(url).load().migrate().migrationsExecuted;
                    CompletableFuture<Integer> other = CompletableFuture.supplyAsync(migrate);
                    assertThat(migrate.get() + other.get()).isEqualTo(5);
                    assertThat(rows(url, HISTORY))
                            .containsExactly("1|t", "2|t", "3|t", "4|t", "null|t");
                });
    }

    @Test
    void failedMigrationLeavesNothingBehind() throws Exception {
        Files.writeString(folder.resolve("V1__a.sql"), "CREATE TABLE a (id int PRIMARY KEY);");
        Files.writeString(
                folder.resolve("V2__b.sql"),
                "CREATE TABLE b (id int);\nINSERT INTO a VALUES (1), (1);");
        onBoth(
                url -> {
                    assertThatThrownBy(fromFolder(url)::migrate)
                            .hasMessageContainingAll("23505", "a_pkey");
                    assertThat(rows(url, HISTORY)).containsExactly("1|t");
                    assertThat(objects(url)).contains("public.a").doesNotContain("public.b");
                });
    }

    @Test
    void validateNoticesAnEditAndRepairAcceptsIt() throws Exception {
        onBoth(
                url -> {
                    Files.writeString(folder.resolve("V1__a.sql"), "CREATE TABLE a (id int);");
                    fromFolder(url).migrate();
                    Files.writeString(folder.resolve("V1__a.sql"), "CREATE TABLE a (id integer);");
                    assertThatThrownBy(fromFolder(url)::validate)
                            .isInstanceOf(FlywayValidateException.class)
                            .hasMessageContaining("checksum mismatch");
                    assertThat(fromFolder(url).repair().migrationsAligned).hasSize(1);
                    fromFolder(url).validate();
                });
    }

    @Test
    void repairRemovesAFailureThatNoTransactionUndid() throws Exception {
        Files.writeString(
                folder.resolve("V1__a.sql"),
                "CREATE TABLE a (id int);\nINSERT INTO a VALUES (1), (1);");
        Files.writeString(
                folder.resolve("V2__key.sql"), "CREATE UNIQUE INDEX CONCURRENTLY ON a (id);");
        onBoth(
                url -> {
                    Flyway flyway = fromFolder(url);
                    assertThatThrownBy(flyway::migrate).hasMessageContaining("23505");
                    assertThat(rows(url, HISTORY)).containsExactly("1|t", "2|f");
                    assertThatThrownBy(flyway::validate).hasMessageContaining("failed migration");
                    assertThat(flyway.repair().migrationsRemoved).hasSize(1);
                    execute(url, "TRUNCATE a");
                    flyway.migrate();
                    assertThat(rows(url, HISTORY)).containsExactly("1|t", "2|t");
                });
    }

    @Test
    void schemaThatIsInUseNeedsABaseline() throws Exception {
        Files.writeString(folder.resolve("V2__a.sql"), "CREATE TABLE a (mood mood);");
        onBoth(
                url -> {
                    execute(url, "CREATE TYPE mood AS ENUM ('glad')");
                    assertThatThrownBy(fromFolder(url)::migrate)
                            .isInstanceOf(FlywayException.class)
                            .hasMessageContaining("non-empty schema");
                    fromFolder(url).baseline();
                    assertThat(fromFolder(url).migrate().migrationsExecuted).isOne();
                });
    }

    /**
     * Flyway drops a schema that it has made as a whole, and empties any other object by object.
     */
    @Test
    void cleanEmptiesTheSchemasForANewStart() throws Exception {
        for (boolean madeByFlyway : List.of(true, false)) {
            onBoth(
                    url -> {
                        if (!madeByFlyway) {
                            execute(url, "CREATE SCHEMA audit");
                        }
                        Flyway flyway = Shop.flyway(url).cleanDisabled(false).load();
                        flyway.migrate();
                        List<String> built = objects(url);
                        assertThat(flyway.clean().schemasDropped).hasSize(madeByFlyway ? 1 : 0);
                        assertThat(objects(url)).isEmpty();
                        assertThat(flyway.migrate().migrationsExecuted).isEqualTo(5);
                        assertThat(objects(url)).isEqualTo(built);
                    });
        }
    }

    @Test
    void cleanTakesAnExtensionWithItsSchema() throws Exception {
        Files.writeString(
                folder.resolve("V1__a.sql"),
                "CREATE EXTENSION citext;\nCREATE TABLE a (email citext);");
        onBoth(
                url -> {
                    Flyway flyway =
                            Flyway.configure()
                                    .dataSource(url, null, null)
                                    .locations("filesystem:" + folder)
                                    .schemas("app")
                                    .cleanDisabled(false)
                                    .load();
                    flyway.migrate();
                    flyway.clean();
                    assertThat(rows(url, "SELECT extname FROM pg_extension"))
                            .containsExactly("plpgsql");
                    assertThat(flyway.migrate().migrationsExecuted).isOne();
                });
    }

    /** With the default lock, PostgreSQL's CREATE INDEX CONCURRENTLY waits for Flyway forever. */
    private Flyway fromFolder(String url) {
        FluentConfiguration settings =
                Flyway.configure().dataSource(url, null, null).locations("filesystem:" + folder);
        settings.getConfigurationExtension(PostgreSQLConfigurationExtension.class)
                .setTransactionalLock(false);
        return settings.load();
    }
}
