package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.EnumDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.system.SystemView;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Opens a database that was written in format version 1. Once that version is released, the files
 * are never written again.
 */
class FormatFixtureTest {
    private static final Set<Object> NEVER_STORED =
            Set.of(
                    Expr.Parameter.class,
                    Expr.Subquery.class,
                    Part.Kind.DEFAULT,
                    Part.Kind.INDEX,
                    TypeKind.OID,
                    TypeKind.CODE,
                    TypeKind.UNKNOWN);

    private Path fixture;
    private SqlDatabase opened;

    @TempDir Path copy;

    @BeforeEach
    void openACopy() throws IOException, URISyntaxException {
        fixture = Path.of(FormatFixtureTest.class.getResource("/format-1").toURI());

        opened =
                SqlDatabase.open(
                        DatabaseCopies.copy(fixture.resolve("database"), copy), Sql.MEMORY);
    }

    @AfterEach
    void close() {
        try (SqlDatabase closing = opened) {
            assertThat(opened.verify().problems()).isEmpty();
        }
    }

    @Test
    void someOfItsCommitsAreOnlyInTheLog() {
        assertThat(DatabaseCopies.read(fixture.resolve("database")).entrySet())
                .filteredOn(
                        file ->
                                StandardCharsets.ISO_8859_1
                                        .decode(file.getValue())
                                        .toString()
                                        .contains("renamed 7"))
                .singleElement()
                .matches(file -> file.getKey().startsWith("log-"));
    }

    @Test
    void holdsWhatItsScriptMakes() throws IOException {
        try (SqlDatabase expected = SqlDatabase.inMemory(Sql.MEMORY)) {
            Sql.on(expected).run(Files.readString(fixture.resolve("script.sql")));
            requireTheSameAs(expected);
        }
    }

    private void requireTheSameAs(SqlDatabase expected) {
        List<String> queries =
                new ArrayList<>(
                        List.of(
                                "SELECT * FROM family",
                                "SELECT * FROM rules",
                                "SELECT * FROM by_key",
                                "SELECT nextval('ticket'), nextval('later')",
                                "SELECT conname, contype, condeferrable, conenforced, convalidated, pg_get_constraintdef(oid) FROM pg_constraint",
                                "SELECT * FROM pg_indexes",
                                "SELECT * FROM information_schema.columns"));
        expected.engine().committedCatalog().all(TableDef.class).stream()
                .filter(table -> !table.isSystem())
                .forEach(table -> queries.add("SELECT * FROM " + table.qualifiedName().toSql()));
        for (String query : queries) {
            assertThat(Sql.on(opened).rows(query).stream().sorted().toList())
                    .as(query)
                    .isNotEmpty()
                    .isEqualTo(Sql.on(expected).rows(query).stream().sorted().toList());
        }
        assertThat(Sql.on(opened).rows("SELECT * FROM family ORDER BY 1"))
                .containsExactly("parent 1|23", "renamed 7|24");
    }

    @Test
    void itsRulesStillRefuse() {
        Sql sql = Sql.on(opened);
        Map.of(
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
                        "INSERT INTO hashed SELECT * FROM hashed_again",
                        "23505",
                        "INSERT INTO many VALUES (16392)",
                        "23505",
                        "INSERT INTO member VALUES ('ANN', false)",
                        "23505",
                        "INSERT INTO spans (name, amounts) VALUES ('a', '[0.29,1)')",
                        "23P01",
                        "SELECT * FROM doomed",
                        "42P01")
                .forEach(
                        (statement, state) ->
                                assertThat(sql.error(statement).state().code())
                                        .as(statement)
                                        .isEqualTo(state));
    }

    @Test
    void withTheScriptsOfVersion2ItUsesEveryType() {
        assertThat(
                        stored().filter(TableDef.class::isInstance)
                                .flatMap(table -> ((TableDef) table).columns().stream())
                                .map(column -> column.type().kind()))
                .containsAll(
                        EnumSet.complementOf(
                                EnumSet.of(TypeKind.UNKNOWN, TypeKind.OID, TypeKind.CODE)));
    }

    /**
     * So a kind that is added to the code, or a stored name that is changed in it, fails a test.
     */
    @Test
    void withThoseScriptsItUsesEveryKindOfDefinitionRuleAndExpressionAndEveryEnumConstant()
            throws ReflectiveOperationException {
        Set<Object> used = new HashSet<>();
        collect(stored().toList(), used);
        Set<Object> all =
                new HashSet<>(
                        List.of(
                                TableDef.class,
                                ViewDef.class,
                                SchemaDef.class,
                                EnumDef.class,
                                DomainDef.class,
                                SequenceDef.class));
        all.addAll(List.of(Rule.class.getPermittedSubclasses()));
        all.addAll(List.of(Expr.class.getPermittedSubclasses()));
        for (Object part : used) {
            if (part instanceof Enum<?> constant) {
                all.addAll(List.of(constant.getDeclaringClass().getEnumConstants()));
            }
        }
        all.removeAll(used);
        assertThat(all).as("what the database lacks").isSubsetOf(NEVER_STORED);
    }

    @Test
    void whatStoredDefinitionsMayNameIsStillBuiltIn() throws IOException {
        assertThat(new HashSet<>(FormatFixture.builtIns(opened)))
                .containsAll(Files.readAllLines(fixture.resolve("built-ins.txt")));
    }

    private Stream<Definition> stored() {
        List<Definition> all = new ArrayList<>(opened.engine().committedCatalog().definitions());
        try {
            for (Path script : FormatVersionTest.scripts()) {
                try (SqlDatabase newer = SqlDatabase.inMemory(Sql.MEMORY)) {
                    Sql.on(newer).run(Files.readString(script));
                    all.addAll(newer.engine().committedCatalog().definitions());
                }
            }
        } catch (IOException | URISyntaxException e) {
            throw new AssertionError(e);
        }
        return all.stream()
                .filter(
                        definition ->
                                !(definition instanceof SystemView
                                        || (definition instanceof TableDef table
                                                && table.isSystem())));
    }

    /** Adds the classes of the records, and the enum constants, that a value is made of. */
    private static void collect(Object value, Set<Object> found)
            throws ReflectiveOperationException {
        if (value instanceof Enum<?>) {
            found.add(value);
        } else if (value instanceof Collection<?> parts) {
            for (Object part : parts) {
                collect(part, found);
            }
        } else if (value instanceof Record && !(value instanceof SqlFunction)) {
            found.add(value.getClass());
            for (RecordComponent component : value.getClass().getRecordComponents()) {
                collect(component.getAccessor().invoke(value), found);
            }
        }
    }
}
