package dev.holdfast;

import static dev.holdfast.SessionTest.rows;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.sql.embed.ViolationData;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BigIntVector;
import org.apache.arrow.vector.DateMilliVector;
import org.apache.arrow.vector.Decimal256Vector;
import org.apache.arrow.vector.DecimalVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.Float2Vector;
import org.apache.arrow.vector.IntVector;
import org.apache.arrow.vector.LargeVarCharVector;
import org.apache.arrow.vector.NullVector;
import org.apache.arrow.vector.TimeSecVector;
import org.apache.arrow.vector.TimeStampNanoVector;
import org.apache.arrow.vector.TimeStampSecTZVector;
import org.apache.arrow.vector.TinyIntVector;
import org.apache.arrow.vector.UInt4Vector;
import org.apache.arrow.vector.UInt8Vector;
import org.apache.arrow.vector.VarCharVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.ViewVarCharVector;
import org.apache.arrow.vector.dictionary.Dictionary;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.DictionaryEncoding;
import org.apache.arrow.vector.types.pojo.FieldType;
import org.apache.arrow.vector.types.pojo.Schema;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AppendTest {
    private final Database database = Holdfast.inMemory();
    private final Session session = database.session();
    private final RootAllocator allocator = new RootAllocator();
    private final List<FieldVector> made = new ArrayList<>();

    @AfterEach
    void close() {
        database.close();
        made.forEach(FieldVector::close);
        allocator.close();
    }

    @Test
    void theEndOfTheDayIsNoArrowTime() {
        for (String value : List.of("time '24:00'", "ARRAY[time '24:00']")) {
            assertThatThrownBy(() -> rows(session, "SELECT " + value))
                    .hasMessageContaining("time 24:00:00 is out of range for Arrow");
        }
        assertThat(rows(session, "SELECT time '24:00'::text")).containsExactly("24:00:00");
    }

    @Test
    void everyTypeSurvivesAQueryAndAnAppend() {
        session.execute(
                """
                CREATE TABLE a (b boolean, s smallint, i int, l bigint, r real, d float8, n numeric(10,2), w numeric(30,4), h numeric(60,1), u numeric,
                  t text, c char(4), y bytea, da date, ti time, ts timestamp, tz timestamptz, iv interval, id uuid, ar int[], ta text[], j jsonb, ra int4range);
                INSERT INTO a VALUES (true, -3, 4, 5, 1.5, 2.5, -12.34, 1e20, -1e50, 0.1000, 'żółw', 'ab', '\\x00ff', 'infinity', '23:59:59.999999', '1500-01-01 10:00:00.5',
                  '2020-01-01 10:00+02', '1 mon -2 days 03:00:00.000001', '00112233-4455-6677-8899-aabbccddeeff', '{1,NULL}', '{"a b",""}', '{"k": 1}', '[1,5)');
                INSERT INTO a (ar) VALUES (NULL), ('{}');
                INSERT INTO a SELECT a.* FROM a, generate_series(1, 1500);
                CREATE TABLE b AS SELECT * FROM a WHERE false""");
        try (QueryResult result = session.query("SELECT * FROM a")) {
            assertThat(session.append("b", result)).isEqualTo(4503);
        }
        assertThat(
                        rows(
                                session,
                                "SELECT count(*) FROM (SELECT * FROM a EXCEPT ALL SELECT * FROM b) missing"))
                .containsExactly("0");
        assertThat(rows(session, "SELECT b, n, w, u, t, ts, ar FROM b LIMIT 3"))
                .containsExactly(
                        "true|-12.34|100000000000000000000.0000|0.1000|żółw|1500-01-01T10:00:00.500|[1,null]",
                        "null|null|null|null|null|null|null",
                        "null|null|null|null|null|null|[]");
    }

    @Test
    void nearArrowTypesAreConverted() {
        assertThat(stored("int", one(new TinyIntVector("v", allocator), v -> v.setSafe(0, -5))))
                .isEqualTo("-5");
        assertThat(stored("bigint", one(new UInt4Vector("v", allocator), v -> v.setSafe(0, -1))))
                .isEqualTo("4294967295");
        assertThat(stored("numeric", one(new UInt8Vector("v", allocator), v -> v.setSafe(0, -1L))))
                .isEqualTo("18446744073709551615");
        assertThat(
                        stored(
                                "float8",
                                one(
                                        new Float2Vector("v", allocator),
                                        v -> v.setSafeWithPossibleTruncate(0, -1.5f))))
                .isEqualTo("-1.5");
        assertThat(
                        stored(
                                "numeric(5,2)",
                                one(
                                        new DecimalVector("v", allocator, 38, 3),
                                        v -> v.setSafe(0, new BigDecimal("-1.005")))))
                .isEqualTo("-1.01");
        assertThat(
                        stored(
                                "numeric(5,2)",
                                one(
                                        new Decimal256Vector("v", allocator, 70, 18),
                                        v -> v.setSafe(0, new BigDecimal("99.5").setScale(18)))))
                .isEqualTo("99.50");
        assertThat(
                        stored(
                                "char(3)",
                                one(
                                        new LargeVarCharVector("v", allocator),
                                        v -> v.setSafe(0, "é".getBytes(UTF_8)))))
                .isEqualTo("é");
        assertThat(
                        stored(
                                "text",
                                one(
                                        new ViewVarCharVector("v", allocator),
                                        v -> v.setSafe(0, "longer than twelve".getBytes(UTF_8)))))
                .isEqualTo("longer than twelve");
        assertThat(
                        stored(
                                "date",
                                one(
                                        new ViewVarCharVector("v", allocator),
                                        v -> v.setSafe(0, "2020-02-29".getBytes(UTF_8)))))
                .isEqualTo("2020-02-29");
        assertThat(
                        stored(
                                "date",
                                one(
                                        new DateMilliVector("v", allocator),
                                        v -> v.setSafe(0, -86_400_000L))))
                .isEqualTo("1969-12-31");
        assertThat(stored("time", one(new TimeSecVector("v", allocator), v -> v.setSafe(0, 3661))))
                .isEqualTo("01:01:01");
        assertThat(
                        stored(
                                "timestamp",
                                one(
                                        new TimeStampNanoVector("v", allocator),
                                        v -> v.setSafe(0, -1400))))
                .isEqualTo("1969-12-31 23:59:59.999999");
        assertThat(
                        stored(
                                "timestamptz",
                                one(
                                        new TimeStampSecTZVector("v", allocator, "Asia/Tokyo"),
                                        v -> v.setSafe(0, 60))))
                .isEqualTo("1970-01-01 00:01:00+00");
        assertThat(stored("numeric", one(new NullVector("v"), v -> {}))).isEqualTo("null");
    }

    @Test
    void valuesOutOfRangeAreRefused() {
        assertThat(
                        refused(
                                "int",
                                one(new BigIntVector("v", allocator), v -> v.setSafe(0, 1L << 31))))
                .isEqualTo("22003");
        assertThat(refused("bigint", one(new UInt8Vector("v", allocator), v -> v.setSafe(0, -1L))))
                .isEqualTo("22003");
        assertThat(
                        refused(
                                "numeric(3,0)",
                                one(
                                        new DecimalVector("v", allocator, 3, 0),
                                        v -> v.setSafe(0, 1000L))))
                .isEqualTo("22003");
        assertThat(refused("time", one(new TimeSecVector("v", allocator), v -> v.setSafe(0, -1))))
                .isEqualTo("22008");
        assertThat(
                        refused(
                                "timestamptz",
                                one(
                                        new TimeStampSecTZVector("v", allocator, "UTC"),
                                        v -> v.setSafe(0, Long.MAX_VALUE / 2))))
                .isEqualTo("22008");
        assertThat(refused("varchar(2)", text("abc"))).isEqualTo("22001");
        assertThat(refused("uuid", text("abc"))).isEqualTo("22P02");
        assertThat(refused("date", one(new IntVector("v", allocator), v -> v.setSafe(0, 1))))
                .isEqualTo("42804");
    }

    @Test
    void textMustBeUtf8WithoutNul() {
        for (String hex : List.of("6100", "616263646566670068", "ff", "c3", "c080", "eda080")) {
            assertThat(
                            refused(
                                    "text",
                                    one(
                                            new VarCharVector("v", allocator),
                                            v -> v.setSafe(0, HexFormat.of().parseHex(hex)))))
                    .as(hex)
                    .isEqualTo("22021");
        }
        VarCharVector split = text("é", "");
        split.getOffsetBuffer().setInt(Integer.BYTES, 1);
        assertThat(refused("text", split)).isEqualTo("22021");
    }

    @Test
    void malformedVectorsAreRefusedBeforeTheyAreRead() {
        for (int[] damage : new int[][] {{0, -4}, {1, 5}, {2, Integer.MAX_VALUE}}) {
            VarCharVector vector = text("a", "b");
            vector.getOffsetBuffer().setInt((long) damage[0] * Integer.BYTES, damage[1]);
            assertThat(refused("text", vector)).isEqualTo("22P03");
        }
        ViewVarCharVector view =
                one(
                        new ViewVarCharVector("v", allocator),
                        v -> v.setSafe(0, "longer than twelve".getBytes(UTF_8)));
        view.getDataBuffer().setInt(12, Integer.MAX_VALUE);
        assertThat(refused("text", view)).isEqualTo("22P03");
        VectorSchemaRoot emptied = VectorSchemaRoot.of(text("a"));
        emptied.getVector(0).clear();
        assertThat(
                        catchThrowableOfType(
                                        HoldfastException.class, () -> session.append("t", emptied))
                                .sqlState())
                .isEqualTo("22P03");
    }

    @Test
    void fieldsGoByNameAndOtherColumnsTakeDefaults() {
        session.execute("CREATE TABLE \"T\" (id serial, n int, v text)");
        session.append(
                "public.\"T\"",
                VectorSchemaRoot.of(
                        text("x"), one(new IntVector("N", allocator), v -> v.setSafe(0, 7))));
        assertThat(rows(session, "SELECT * FROM \"T\"")).containsExactly("1|7|x");
        assertThat(refused("text", one(new IntVector("other", allocator), v -> v.setSafe(0, 7))))
                .isEqualTo("42703");
        assertThat(
                        catchThrowableOfType(
                                        HoldfastException.class,
                                        () ->
                                                session.append(
                                                        "t",
                                                        VectorSchemaRoot.of(text("x"), text("y"))))
                                .sqlState())
                .isEqualTo("42701");
    }

    @Test
    void failedAppendLeavesNothingAndGivesThePositionInTheStream() {
        session.execute("CREATE TABLE t (v int PRIMARY KEY)");
        try (QueryResult input =
                session.query("SELECT n % 9000 AS v FROM generate_series(0, 9999) n")) {
            assertThat(
                            catchThrowableOfType(
                                            ViolationException.class,
                                            () -> session.append("t", input))
                                    .violation())
                    .isEqualTo(new ViolationData("t", "t_pkey", List.of("v"), List.of("0"), 9000));
        }
        assertThat(session.execute("INSERT INTO t VALUES (0)")).isEqualTo(1);
    }

    @Test
    void earliestBadRowIsReportedWhateverIsWrongWithIt() {
        session.execute("CREATE TABLE t (v text UNIQUE)");
        assertThat(
                        catchThrowableOfType(
                                        ViolationException.class,
                                        () ->
                                                session.append(
                                                        "t",
                                                        VectorSchemaRoot.of(text("a", "a", "\0"))))
                                .sqlState())
                .isEqualTo("23505");
        assertThat(
                        catchThrowableOfType(
                                        ViolationException.class,
                                        () ->
                                                session.append(
                                                        "t",
                                                        VectorSchemaRoot.of(text("a", "\0", "a"))))
                                .violation()
                                .position())
                .isEqualTo(1);
    }

    @Test
    void dictionariesAreDecodedAndTheirIndexesChecked() {
        session.execute("CREATE TABLE t (v text)");
        assertThat(session.append("t", encoded(1, 0, 1))).isEqualTo(3);
        assertThat(rows(session, "SELECT * FROM t")).containsExactly("b", "a", "b");
        assertThat(
                        catchThrowableOfType(
                                        ViolationException.class,
                                        () -> session.append("t", encoded(0, 2)))
                                .violation()
                                .position())
                .isEqualTo(1);
        assertThat(
                        catchThrowableOfType(
                                        HoldfastException.class,
                                        () -> session.append("t", encoded(3)))
                                .sqlState())
                .isEqualTo("22P03");
        assertThat(
                        catchThrowableOfType(
                                        HoldfastException.class,
                                        () -> session.append("t", encoded(-1)))
                                .sqlState())
                .isEqualTo("22P03");
    }

    /** One batch of indexes into a, b and a NUL. */
    private ArrowReader encoded(int... indexes) {
        DictionaryEncoding encoding = new DictionaryEncoding(1, false, new ArrowType.Int(8, true));
        TinyIntVector vector =
                one(
                        new TinyIntVector(
                                "v",
                                new FieldType(true, encoding.getIndexType(), encoding),
                                allocator),
                        v ->
                                IntStream.range(0, indexes.length)
                                        .forEach(i -> v.setSafe(i, indexes[i])));
        vector.setValueCount(indexes.length);
        VectorSchemaRoot root = VectorSchemaRoot.of(vector);
        Dictionary dictionary = new Dictionary(text("a", "b", "\0"), encoding);
        return new ArrowReader(allocator) {
            private int loads;

            @Override
            public VectorSchemaRoot getVectorSchemaRoot() {
                return root;
            }

            @Override
            public Dictionary lookup(long id) {
                return dictionary;
            }

            @Override
            public boolean loadNextBatch() {
                return loads++ == 0;
            }

            @Override
            public long bytesRead() {
                return 0;
            }

            @Override
            protected void closeReadSource() {}

            @Override
            protected Schema readSchema() {
                return root.getSchema();
            }
        };
    }

    private <V extends FieldVector> V one(V vector, Consumer<V> fill) {
        made.add(vector);
        fill.accept(vector);
        vector.setValueCount(1);
        return vector;
    }

    private VarCharVector text(String... values) {
        VarCharVector vector = new VarCharVector("v", allocator);
        made.add(vector);
        IntStream.range(0, values.length)
                .forEach(i -> vector.setSafe(i, values[i].getBytes(UTF_8)));
        vector.setValueCount(values.length);
        return vector;
    }

    private String stored(String type, FieldVector vector) {
        session.execute("DROP TABLE IF EXISTS t; CREATE TABLE t (v " + type + ")");
        session.append("t", VectorSchemaRoot.of(vector));
        return rows(session, "SELECT v::text FROM t").get(0);
    }

    private String refused(String type, FieldVector vector) {
        return catchThrowableOfType(HoldfastException.class, () -> stored(type, vector)).sqlState();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "COMMIT",
                "ROLLBACK",
                "ALTER TABLE t ADD b int",
                "INSERT INTO t VALUES (1)",
                "close"
            })
    void aListenerCannotReenterItsSession(String statement) {
        session.execute("CREATE TABLE t (id int PRIMARY KEY)");
        session.execute("BEGIN");
        List<String> states = new ArrayList<>();
        try (Session reading = database.session();
                QueryResult ids = reading.query("SELECT 1 AS id UNION ALL SELECT 1")) {
            session.append(
                    "t",
                    ids,
                    rejected ->
                            states.add(
                                    catchThrowableOfType(
                                                    HoldfastException.class,
                                                    () -> {
                                                        if (statement.equals("close")) {
                                                            session.close();
                                                        } else {
                                                            session.execute(statement);
                                                        }
                                                    })
                                            .sqlState()));
        }
        session.execute("COMMIT");
        assertThat(states).containsExactly(statement.equals("close") ? "2D000" : "55006");
        assertThat(rows(session, "SELECT * FROM t")).containsExactly("1");
    }
}
