package dev.holdfast.cli.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Findings;
import java.io.IOException;
import java.io.StringReader;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Document;
import org.xml.sax.InputSource;

class CiOptionsTest {
    private final SampleDelivery files = new SampleDelivery();

    @AfterEach
    void removeFiles() {
        files.folder.close();
    }

    @Test
    void aRuleFailsOnlyBeyondItsTolerance() {
        files.fleet();
        assertThat(files.check("--warn", "ship_crew_check").code()).isEqualTo(1);
        assertThat(files.check("--warn", "SHIP.*", "--tolerate", "trip_ship_fkey=4.9%").code())
                .isEqualTo(1);
        assertThat(files.check("--warn", "*", "--tolerate", "trip_ship_fkey=0").code())
                .isEqualTo(1);
        assertThat(files.check("--tolerate", "*=1").code()).isZero();
        Findings found = files.findings("--warn", "*_chec?", "--tolerate", "trip_ship_fkey=5%");
        assertThat(found.call().code()).isZero();
        assertThat(found.violations()).hasSize(32);
        assertThat(SampleDelivery.rules(found))
                .startsWith("ship_crew_check warned 1 0 30", "trip_ship_fkey tolerated 1 10 0");
    }

    @Test
    void whateverGivesExitCodeTwoIsAnErrorObject() throws IOException {
        files.fleet();
        assertThat(error("--warn", "ship_crow_check")).contains("matches no rule");
        assertThat(error("--tolerate", "*=many")).contains("a number of rows or a percentage");
        assertThat(error("--tolerate", "*=101%")).contains("more than 100%");
        assertThat(error("--max-violations", "-1")).contains("negative");
        assertThat(error("--nonsense")).contains("--nonsense");
        assertThat(error("--rejects", files.folder.path("data"))).contains("being loaded");
        assertThat(error("--report", files.folder.path("schema.sql"))).contains("no .html file");
        files.schema("CREATE TABLE ship (id nothing)");
        assertThat(error()).contains("schema.sql:1", "nothing");
    }

    @Test
    void anErrorAfterSomeViolationsStillEndsTheJson() throws IOException {
        files.schema(
                        "CREATE TABLE t (n int CHECK (n < 5)); CREATE ASSERTION a CHECK (NOT EXISTS (SELECT FROM t WHERE 1 / n > 1))")
                .file("t", "n\n9\n0\n");
        assertThat(error()).isEqualTo("division by zero");
    }

    @Test
    void junitHasACaseForEachRuleAndKeepsTextAsText() throws Exception {
        files.fleet().file("call", "trip,day\n11,]]></failure>&\u0001\uFFFE\n");
        Cli checked = files.check("--format", "junit", "--warn", "trip_ship_fkey");
        assertThat(checked.code()).isEqualTo(1);
        assertThat(
                        xpath(
                                checked,
                                "concat(/*/@tests, ' ', count(//testcase), ' ', /*/@failures, ' ', count(//failure))"))
                .isEqualTo("16 16 2 2");
        assertThat(xpath(checked, "//testcase[@name='type of day']/failure"))
                .contains("]]></failure>&\\x01");
        assertThat(xpath(checked, "//testcase[@name='trip_ship_fkey']/system-out"))
                .contains("only a warning");
        assertThat(xpath(files.check("--format", "junit", "--warn", "x"), "//error/@message"))
                .contains("matches no rule");
    }

    @Test
    void checkWritesRejectsThatCanBeChecked() {
        files.fleet()
                .file("call", "trip,day\n11,=1+1\n")
                .check("--rejects", files.folder.path("out"));
        assertThat(files.folder.read("out/call.csv")).contains("11,'=1+1,2,");
        assertThat(
                        Cli.run("check", files.folder.path("schema.sql"), files.folder.path("out"))
                                .out())
                .contains("0 good rows, 13 bad.");
    }

    @Test
    void aRejectLimitMayBeAShareAndALoadToleratesNothing() {
        String out = files.fleet().folder.path("out");
        assertThat(files.load("--warn", "*").code()).isEqualTo(2);
        // 32 of 52 rows are bad.
        assertThat(files.load("--rejects", out, "--reject-limit", "61.5%").out())
                .contains("more than --reject-limit 61.5%");
        assertThat(files.load("--rejects", out, "--reject-limit", "61.6%").out())
                .contains("Loaded 20 rows");
    }

    private String error(String... options) throws IOException {
        Cli checked =
                files.check(
                        Stream.concat(Stream.of("--format", "json"), Stream.of(options))
                                .toArray(String[]::new));
        assertThat(checked.code()).isEqualTo(2);
        assertThat(checked.out()).hasLineCount(1);
        return new ObjectMapper().readTree(checked.out()).at("/error/message").asText();
    }

    private static String xpath(Cli call, String path) throws Exception {
        Document xml =
                DocumentBuilderFactory.newInstance()
                        .newDocumentBuilder()
                        .parse(new InputSource(new StringReader(call.out())));
        return XPathFactory.newInstance().newXPath().evaluate(path, xml);
    }
}
