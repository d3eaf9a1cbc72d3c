package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Opens a database that was written in format version 1. Once that version is released, the files
 * are never written again.
 */
class FormatFixtureTest {
    private final SqlDatabase expected = SqlDatabase.inMemory(Sql.MEMORY);
    private SqlDatabase opened;

    @TempDir Path copy;

    @BeforeEach
    void openACopy() throws IOException, URISyntaxException {
        Path fixture = Path.of(FormatFixtureTest.class.getResource("/format-1").toURI());
        Sql.on(expected).run(Files.readString(fixture.resolve("script.sql")));
        assertThat(fixture.resolve("database/log-2"))
                .content(StandardCharsets.ISO_8859_1)
                .contains("renamed 7");
        opened =
                SqlDatabase.open(
                        DatabaseCopies.copy(fixture.resolve("database"), copy), Sql.MEMORY);
    }

    @AfterEach
    void close() {
        try (expected;
                SqlDatabase closedFirst = opened) {
            assertThat(opened.verify().problems()).isEmpty();
        }
    }

    @Test
    void holdsWhatItsScriptMakes() {
        for (String query :
                List.of(
                        "SELECT * FROM sample",
                        "SELECT * FROM logged",
                        "SELECT * FROM parent",
                        "SELECT * FROM archive.child",
                        "SELECT * FROM family",
                        "SELECT nextval('ticket'), nextval('later')",
                        "SELECT conname, contype, condeferrable, conenforced, convalidated FROM pg_constraint")) {
            assertThat(Sql.on(opened).rows(query))
                    .as(query)
                    .isNotEmpty()
                    .containsExactlyInAnyOrderElementsOf(Sql.on(expected).rows(query));
        }
        assertThat(Sql.on(opened).rows("SELECT * FROM family ORDER BY 1"))
                .containsExactly("parent 1|23", "renamed 7|24");
    }

    @Test
    void itsRulesStillRefuse() {
        Sql sql = Sql.on(opened);
        Map.of(
                        "INSERT INTO parent VALUES (1, 'again', 50)",
                        "23505",
                        "INSERT INTO parent VALUES (0, NULL, 50)",
                        "23502",
                        "INSERT INTO parent VALUES (50, 'high', 50)",
                        "23514",
                        "INSERT INTO archive.child (parent) VALUES (3)",
                        "23503",
                        "INSERT INTO archive.child (qty) VALUES (4)",
                        "23514",
                        "INSERT INTO logged (id) VALUES (2)",
                        "23505",
                        "SELECT * FROM doomed",
                        "42P01")
                .forEach(
                        (statement, state) ->
                                assertThat(sql.error(statement).state().code())
                                        .as(statement)
                                        .isEqualTo(state));
    }

    @Test
    void usesEveryTypeAndEveryKindOfRule() {
        Catalog catalog = opened.engine().committedCatalog();
        List<TableDef> tables = catalog.all(TableDef.class);
        Set<TypeKind> storable =
                EnumSet.complementOf(EnumSet.of(TypeKind.UNKNOWN, TypeKind.REGCLASS));
        assertThat(
                        tables.stream()
                                .flatMap(table -> table.columns().stream())
                                .map(column -> column.type().kind()))
                .containsAll(storable);
        assertThat(
                        tables.stream()
                                .flatMap(table -> table.constraints().stream())
                                .<Class<?>>map(constraint -> constraint.rule().getClass()))
                .contains(Rule.class.getPermittedSubclasses());
    }
}
