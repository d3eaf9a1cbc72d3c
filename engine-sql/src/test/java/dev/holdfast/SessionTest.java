package dev.holdfast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.holdfast.sql.embed.ViolationData;
import java.lang.reflect.Executable;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BigIntVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.util.ValueVectorUtility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SessionTest {
    private final Database database = Holdfast.inMemory();
    private final Session session = database.session();

    @AfterEach
    void close() {
        database.close();
    }

    /** Each row as a list of Arrow's own objects. */
    static List<String> rows(Session session, String sql, Object... parameters) {
        List<String> rows = new ArrayList<>();
        try (QueryResult result = session.query(sql, parameters)) {
            VectorSchemaRoot root = result.getVectorSchemaRoot();
            while (result.loadNextBatch()) {
                ValueVectorUtility.validateFull(root);
                IntStream.range(0, root.getRowCount())
                        .forEach(
                                row ->
                                        rows.add(
                                                root.getFieldVectors().stream()
                                                        .map(
                                                                vector ->
                                                                        String.valueOf(
                                                                                vector.getObject(
                                                                                        row)))
                                                        .collect(Collectors.joining("|"))));
            }
        }
        return rows;
    }

    @Test
    void committedRowsAreThereAfterReopening(@TempDir Path directory) {
        try (Database first = Holdfast.open(directory);
                Session writer = first.session()) {
            writer.execute("CREATE TABLE t (id int PRIMARY KEY, name text)");
            assertThat(writer.execute("INSERT INTO t VALUES ($1, $2), (2, NULL)", 1, "one"))
                    .isEqualTo(2);
            writer.execute("BEGIN; INSERT INTO t VALUES (3, 'never committed')");
        }
        try (Database second = Holdfast.open(directory)) {
            assertThat(rows(second.session(), "SELECT * FROM t ORDER BY id"))
                    .containsExactly("1|one", "2|null");
        }
    }

    @Test
    void violationNamesTheRowAndTheRule() {
        session.execute(
                "CREATE TABLE t (a int, b text, CONSTRAINT pair UNIQUE NULLS NOT DISTINCT (a, b))");
        ViolationException error =
                catchThrowableOfType(
                        ViolationException.class,
                        () ->
                                session.execute(
                                        "INSERT INTO t VALUES (1, NULL), (2, 'x'), (1, NULL)"));
        assertThat(error.sqlState()).isEqualTo("23505");
        assertThat(error.violation())
                .isEqualTo(
                        new ViolationData(
                                "t", "pair", List.of("a", "b"), Arrays.asList("1", null), 2));
        assertThat(error.getMessage()).startsWith(error.summary()).contains(error.detail());
    }

    @Test
    void statementsOfOneTextAreAllOrNothing() {
        session.execute("CREATE TABLE t (id int PRIMARY KEY)");
        assertThat(
                        state(
                                () ->
                                        session.execute(
                                                "INSERT INTO t VALUES (1); INSERT INTO t VALUES (1)")))
                .isEqualTo("23505");
        assertThat(rows(session, "SELECT count(*) FROM t")).containsExactly("0");
    }

    @Test
    void executeReportsAnErrorLateInAQuery() {
        assertThat(
                        state(
                                () ->
                                        session.execute(
                                                "SELECT 1 / (n - 9000) FROM generate_series(1, 10000) n")))
                .isEqualTo("22012");
    }

    @Test
    void javaValuesAreParameters() {
        assertThat(
                        rows(
                                session,
                                "SELECT $1::text, $2::text, $3::text, 2 = ANY ($4), $5::uuid[]::text",
                                LocalDate.MAX,
                                Duration.ofMillis(1500),
                                List.of("a,b", "c"),
                                new int[] {1, 2},
                                List.of()))
                .containsExactly("infinity|00:00:01.5|{\"a,b\",c}|true|{}");
        assertThat(rows(session, "SELECT $1::int IS NULL", (Object[]) null))
                .containsExactly("true");
        assertThat(state(() -> session.execute("SELECT $1", new Object()))).isEqualTo("22023");
    }

    @Test
    void loadedBatchOutlivesItsDatabase() {
        try (QueryResult result =
                session.query("SELECT n::bigint FROM generate_series(1, 100000) n")) {
            assertThat(result.loadNextBatch()).isTrue();
            database.close();
            assertThat(((BigIntVector) result.getVectorSchemaRoot().getVector(0)).get(0))
                    .isEqualTo(1);
            assertThat(state(result::loadNextBatch)).isEqualTo("08003");
        }
        assertThat(state(database::session)).isEqualTo("08003");
    }

    @Test
    void transferredBatchOutlivesItsResult() {
        try (RootAllocator allocator = new RootAllocator();
                BigIntVector mine = new BigIntVector("mine", allocator)) {
            try (QueryResult result =
                    session.query(
                            allocator, "SELECT n::bigint FROM generate_series(7, 100000) n")) {
                result.loadNextBatch();
                result.getVectorSchemaRoot().getVector(0).makeTransferPair(mine).transfer();
                result.loadNextBatch();
            }
            assertThat(mine.get(0)).isEqualTo(7);
        }
    }

    @Test
    void optionsLimitMemoryAndFiles(@TempDir Path directory) {
        try (Database small =
                Holdfast.inMemory(
                        DatabaseOptions.defaults()
                                .withMemoryBudget(16 << 20)
                                .withFileAccess(false))) {
            Session limited = small.session();
            limited.execute("CREATE TABLE t (s text)");
            assertThat(
                            state(
                                    () ->
                                            limited.execute(
                                                    "INSERT INTO t SELECT repeat('x', 500) FROM generate_series(1, 100000)")))
                    .isEqualTo("53200");
            assertThat(state(() -> limited.execute("COPY t TO '" + directory.resolve("out") + "'")))
                    .isEqualTo("42501");
        }
    }

    @Test
    void noPublicSignatureShowsAnInternalType() {
        List<String> signatures = new ArrayList<>();
        for (JavaClass imported :
                new ClassFileImporter()
                        .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                        .importPackages("dev.holdfast")) {
            if (imported.getPackageName().matches("dev\\.holdfast(\\.jdbc)?")
                    && Modifier.isPublic(imported.reflect().getModifiers())) {
                Class<?> type = imported.reflect();
                signatures.add(
                        type.getGenericSuperclass() + Arrays.toString(type.getGenericInterfaces()));
                Stream.concat(Stream.of(type.getMethods()), Stream.of(type.getConstructors()))
                        .map(Executable::toGenericString)
                        .forEach(signatures::add);
            }
        }
        assertThat(signatures)
                .hasSizeGreaterThan(50)
                .noneMatch(
                        Pattern.compile("dev\\.holdfast\\.(core|catalog|exec|sql|cli)\\.")
                                .asPredicate());
    }

    private static String state(Runnable failing) {
        return catchThrowableOfType(HoldfastException.class, failing::run).sqlState();
    }

    @Test
    void aCommitThatRollsBackThrows() {
        session.execute("BEGIN");
        assertThatThrownBy(() -> session.execute("SELECT 1 / 0")).hasMessageContaining("zero");
        assertThatThrownBy(() -> session.execute("COMMIT"))
                .hasMessageContaining("rolled back, not committed");
        assertThat(rows(session, "SELECT 1")).containsExactly("1");
    }
}
