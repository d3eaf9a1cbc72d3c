package dev.holdfast.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.HoldfastException;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import javax.tools.ToolProvider;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SparkCheckTest {
    private final SparkSession spark = LocalSpark.session(Map.of());

    @Test
    void theManualsJavaExampleRuns(@TempDir Path classes) throws Exception {
        Manual.Example example = Manual.example("java");
        Path source =
                Files.writeString(
                        classes.resolve("Example.java"),
                        "import dev.holdfast.spark.*; import java.nio.file.*; import java.util.*; import org.apache.spark.sql.*;"
                                + "public class Example { public static void run(SparkSession spark) throws Exception {"
                                + example.code().replace("\"docs/", "\"../docs/")
                                + "}}");
        assertThat(
                        ToolProvider.getSystemJavaCompiler()
                                .run(null, null, null, "-proc:none", source.toString()))
                .isZero();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        PrintStream before = System.out;
        System.setOut(new PrintStream(out, true, StandardCharsets.UTF_8));
        try (URLClassLoader loader =
                new URLClassLoader(
                        new URL[] {classes.toUri().toURL()}, getClass().getClassLoader())) {
            loader.loadClass("Example").getMethod("run", SparkSession.class).invoke(null, spark);
        } finally {
            System.setOut(before);
        }
        example.requirePrinted(out.toString(StandardCharsets.UTF_8));
    }

    @Test
    void valuesOfEveryTypeReachTheirColumnsByPostgresRules() {
        String schema =
                """
                CREATE TABLE t (id int PRIMARY KEY, flag bool, tiny int2, f real, d float8, money numeric(5,2), big numeric, word varchar(3), raw bytea,
                  day date, stamp timestamptz, plain timestamp, span interval, months interval, list int[], doc jsonb, pairs jsonb, nothing text,
                  CONSTRAINT same CHECK (flag AND tiny = 1 AND f = 1.5 AND d = 2.5 AND money = -1.24 AND big = 12345678901234567890.5 AND raw = 'ab'
                    AND day = '2024-02-29' AND stamp = '2024-01-01 00:00Z' AND plain = '2024-01-01 10:00' AND span = '1 day' AND months = '14 months'
                    AND list = '{1,NULL}' AND doc = '{"a": 1, "b": ["x"]}' AND pairs = '{"k": 2}' AND nothing IS NULL))
                """;
        Dataset<Row> rows =
                spark.range(1, 10_001, 1, 2)
                        .selectExpr(
                                "if(id = 9000, 1, id) AS id",
                                "true AS flag",
                                "1Y AS tiny",
                                "1.5F AS f",
                                "2.5D AS d",
                                "-1.235 AS money",
                                "12345678901234567890.5 AS big",
                                "CASE id WHEN 4500 THEN 'long' WHEN 4501 THEN 'ok    ' END AS word",
                                "binary('ab') AS raw",
                                "date'2024-02-29' AS day",
                                "timestamp'2024-01-01 00:00:00Z' AS stamp",
                                "timestamp_ntz'2024-01-01 10:00:00' AS plain",
                                "interval 1 day AS span",
                                "interval 14 months AS months",
                                "CASE WHEN id = 6000 THEN array(2) WHEN id % 3 = 1 THEN array(1, null) END AS list",
                                "if(id % 2 = 0, named_struct('a', 1, 'b', array('x')), null) AS doc",
                                "map('k', 2) AS pairs",
                                "null AS nothing",
                                "'more' AS extra");
        try (SparkCheck check = SparkCheck.run(schema, Map.of("t", rows))) {
            assertThat(check.violations().select("file", "line", "rule").collectAsList())
                    .extracting(Row::toString)
                    .containsExactly(
                            "[null,4500,type of word]", "[null,6000,same]", "[null,9000,t_pkey]");
            assertThat(check.summary().notices())
                    .singleElement()
                    .asString()
                    .contains("\"extra\" is no column");
            assertThat(check.goodRows("t").schema()).isEqualTo(rows.schema());
            assertThat(check.goodRows("t").javaRDD().count()).isEqualTo(9997);
        }
    }

    @Test
    void aTaskThatKeepsFailingEndsTheCheckWithItsError() {
        Dataset<Row> broken =
                spark.range(0, 1, 1, 1).selectExpr("raise_error('the source is gone') AS id");
        assertThatThrownBy(() -> SparkCheck.run("CREATE TABLE t (id int)", Map.of("t", broken)))
                .isInstanceOf(HoldfastException.class)
                .hasMessageContaining("the source is gone");
    }

    @Test
    void aDataFrameThatChangesBetweenReadingsIsRefused() {
        Dataset<Row> fickle =
                spark.range(0, 200, 1, 1)
                        .toDF()
                        .filter(
                                (FilterFunction<Row>)
                                        row -> ThreadLocalRandom.current().nextBoolean());
        assertThatThrownBy(() -> SparkCheck.run("CREATE TABLE t (id int)", Map.of("t", fickle)))
                .isInstanceOf(HoldfastException.class)
                .hasMessageContaining("has given other rows");
        assertThatThrownBy(() -> SparkCheck.run("CREATE TABLE t (id int)", Map.of("other", fickle)))
                .isInstanceOf(HoldfastException.class)
                .hasMessageContaining("there is no table \"other\"");
    }
}
