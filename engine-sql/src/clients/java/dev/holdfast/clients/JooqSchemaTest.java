package dev.holdfast.clients;

import static dev.holdfast.clients.Servers.assertSame;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jooq.CloseableDSLContext;
import org.jooq.Meta;
import org.jooq.Query;
import org.jooq.Table;
import org.jooq.codegen.GenerationTool;
import org.jooq.impl.DSL;
import org.jooq.meta.jaxb.Configuration;
import org.jooq.meta.jaxb.Database;
import org.jooq.meta.jaxb.Generate;
import org.jooq.meta.jaxb.Generator;
import org.jooq.meta.jaxb.Jdbc;
import org.jooq.meta.jaxb.Logging;
import org.jooq.meta.jaxb.OnError;
import org.jooq.meta.jaxb.SchemaMappingType;
import org.jooq.meta.jaxb.Target;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * jOOQ reads a schema in two ways, with different queries: meta() and the code generator. The SQL
 * of views is left out, since PostgreSQL rewrites it and Holdfast keeps it as it was written.
 */
class JooqSchemaTest {
    private static final Set<String> SCHEMAS = Set.of("public", "audit");

    @TempDir Path folder;

    @Test
    void metaAgreesWithPostgres() throws Exception {
        List<String> found =
                assertSame(
                        url -> {
                            Shop.create(url);
                            return meta(url, SCHEMAS);
                        });
        assertThat(String.join("\n", found))
                .contains("order_line_pkey", "orders_recent_idx", "invoice_no", "Those who buy");
    }

    @Test
    void generatedCodeAgreesWithPostgres() throws Exception {
        List<String> code =
                assertSame(
                        url -> {
                            Shop.create(url);
                            return generate(
                                    url, SCHEMAS, Files.createTempDirectory(folder, "code"));
                        });
        assertThat(String.join("\n", code))
                .contains(
                        "enum OrderStatus",
                        "class AddressRecord",
                        "class BestSellers",
                        "class Restock",
                        "class Sales",
                        "class Event_2024",
                        "Domain<BigDecimal> AMOUNT");
    }

    static List<String> meta(String url, Set<String> schemas) {
        try (CloseableDSLContext sql = DSL.using(url)) {
            Meta meta = sql.meta().filterSchemas(schema -> schemas.contains(schema.getName()));
            List<String> lines = new ArrayList<>();
            for (Query definition : meta.ddl()) {
                lines.add(
                        sql.renderInlined(definition)
                                .replaceFirst(
                                        "(?s)^(create (materialized )?view .*?) as .*", "$1"));
            }
            for (Table<?> table : meta.getTables()) {
                lines.add(table + " " + table.getTableType() + " " + List.of(table.types()));
            }
            return lines;
        }
    }

    /** The lines of all the generated files. */
    static List<String> generate(String url, Set<String> schemas, Path target) throws Exception {
        // PostgreSQL's extensions bring functions written in C, which Holdfast does not list.
        List<String> ofExtensions =
                Servers.rows(
                        url,
                        "SELECT DISTINCT proname FROM pg_proc p JOIN pg_depend ON objid = p.oid AND deptype = 'e'");
        Database database =
                new Database()
                        .withExcludes(String.join("|", ofExtensions))
                        .withIncludeSystemSequences(true)
                        .withIncludeTriggerRoutines(true)
                        .withSchemata(
                                schemas.stream()
                                        .sorted()
                                        .map(name -> new SchemaMappingType().withInputSchema(name))
                                        .toList());
        GenerationTool.generate(
                new Configuration()
                        .withLogging(Logging.WARN)
                        // By default a catalog query that fails is only logged.
                        .withOnError(OnError.FAIL)
                        .withJdbc(new Jdbc().withUrl(url))
                        .withGenerator(
                                new Generator()
                                        .withDatabase(database)
                                        .withGenerate(
                                                new Generate()
                                                        .withPojos(true)
                                                        .withSourcesOnViews(false))
                                        .withTarget(
                                                new Target().withDirectory(target.toString()))));
        List<String> lines = new ArrayList<>();
        try (Stream<Path> files = Files.walk(target)) {
            for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
                lines.add("// " + target.relativize(file));
                Files.readAllLines(file).forEach(line -> lines.add(Shop.respelled(line)));
            }
        }
        return lines;
    }
}
