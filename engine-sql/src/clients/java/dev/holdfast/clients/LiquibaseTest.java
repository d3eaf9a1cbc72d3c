package dev.holdfast.clients;

import static dev.holdfast.clients.Servers.assertSame;
import static dev.holdfast.clients.Servers.execute;
import static dev.holdfast.clients.Servers.objects;
import static dev.holdfast.clients.Servers.onBoth;
import static dev.holdfast.clients.Servers.rows;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Map;
import liquibase.Scope;
import liquibase.analytics.configuration.AnalyticsArgs;
import liquibase.command.CommandScope;
import liquibase.ui.LoggerUIService;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class LiquibaseTest {
    private static final String CHANGELOG = "library/changelog.yaml";

    @BeforeAll
    static void turnAnalyticsOff() {
        System.setProperty("liquibase.analytics.enabled", "false");
        assertThat(AnalyticsArgs.ENABLED.getCurrentValue()).isFalse();
    }

    @Test
    void updateBuildsWhatItBuildsInPostgres() throws Exception {
        assertSame(
                url -> {
                    update(url);
                    update(url);
                    assertThat(rows(url, "SELECT count(*) FROM databasechangelog"))
                            .containsExactly("7");
                    assertThat(rows(url, "SELECT locked FROM databasechangeloglock"))
                            .containsExactly("f");
                    execute(url, "INSERT INTO book VALUES ('9788203000002', 2, ' Trilogy ')");
                    assertThat(rows(url, "SELECT * FROM catalogue ORDER BY title"))
                            .containsExactly("Jenny's year|Sigrid Undset", "Trilogy|Fosse, Jon");
                    return snapshot(url, "public");
                });
    }

    @Test
    void rollbackReturnsToTheTag() throws Exception {
        onBoth(
                url -> {
                    run(url, "updateToTag", Map.of("changelogFile", CHANGELOG, "tag", "first"));
                    List<String> tagged = objects(url);
                    update(url);
                    assertThat(objects(url)).contains("public.lending", "public.trim_title");
                    run(url, "rollback", Map.of("changelogFile", CHANGELOG, "tag", "first"));
                    assertThat(objects(url)).isEqualTo(tagged);
                    assertThat(rows(url, "SELECT * FROM author ORDER BY id"))
                            .containsExactly(
                                    "1|Sigrid Undset|1882-05-20|f", "2|Fosse, Jon|1959-09-29|t");
                    run(url, "rollbackCount", Map.of("changelogFile", CHANGELOG, "count", 9));
                    assertThat(objects(url)).allMatch(name -> name.contains("databasechangelog"));
                });
    }

    @Test
    void snapshotAgreesWithPostgres() throws Exception {
        List<String> snapshot =
                assertSame(
                        url -> {
                            Shop.create(url);
                            return snapshot(url, "public,audit");
                        });
        assertThat(String.join("\n", snapshot))
                .contains("order_line_product_idx", "Compared without case", "invoice_no");
    }

    @Test
    void dropAllLeavesWhatItLeavesInPostgres() throws Exception {
        assertSame(
                url -> {
                    update(url);
                    run(url, "dropAll", Map.of());
                    assertThat(objects(url)).containsExactly("public.trim_title");
                    execute(url, "DROP FUNCTION trim_title");
                    Shop.create(url);
                    // Liquibase drops views without CASCADE, and not in the order of their
                    // dependencies.
                    execute(url, "DROP VIEW audit.large_order");
                    run(url, "dropAll", Map.of("schemas", "public,audit"));
                    assertThat(objects(url)).doesNotContain("public.orders", "public.invoice_no");
                    return objects(url);
                });
    }

    private static void update(String url) throws Exception {
        run(url, "update", Map.of("changelogFile", CHANGELOG));
    }

    /**
     * The report without its heading, which names the server, and without the SQL of views, which
     * PostgreSQL rewrites.
     */
    static List<String> snapshot(String url, String schemas) throws Exception {
        return Shop.respelled(run(url, "snapshot", Map.of("schemas", schemas)))
                .replaceAll("definition: SELECT [^;]*;", "definition: a query")
                .lines()
                .dropWhile(line -> !line.startsWith("Included types"))
                .toList();
    }

    static String run(String url, String name, Map<String, Object> arguments) throws Exception {
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        Scope.child(
                Scope.Attr.ui,
                new LoggerUIService(),
                () -> {
                    CommandScope command = new CommandScope(name).addArgumentValue("url", url);
                    arguments.forEach(command::addArgumentValue);
                    command.setOutput(output).execute();
                });
        return output.toString(UTF_8);
    }
}
