package dev.holdfast.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.Postgres;
import java.io.StringReader;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Array;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.Date;
import java.sql.DriverManager;
import java.sql.JDBCType;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Time;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Calendar;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TimeZone;
import java.util.TreeMap;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.PGConnection;
import org.postgresql.util.PGobject;

/** Asks this driver and PostgreSQL's the same questions, in a JVM whose time zone is not UTC. */
@SuppressWarnings("JavaUtilDate")
class PgjdbcAgreementTest {
    private interface Probe {
        List<Object> ask(Connection connection) throws SQLException;
    }

    private static final Calendar TOKYO = Calendar.getInstance(TimeZone.getTimeZone("Asia/Tokyo"));

    private final TimeZone usualZone = TimeZone.getDefault();

    @BeforeEach
    void moveWest() {
        TimeZone.setDefault(TimeZone.getTimeZone("America/New_York"));
    }

    @AfterEach
    void moveBack() {
        TimeZone.setDefault(usualZone);
    }

    private static void agree(Probe probe) throws SQLException {
        try (Connection theirs = Postgres.emptyDatabase();
                Connection ours = DriverManager.getConnection("jdbc:holdfast:mem:")) {
            theirs.createStatement().execute("SET TIME ZONE 'America/New_York'");
            assertThat(probe.ask(ours)).isNotEmpty().containsExactlyElementsOf(probe.ask(theirs));
        }
    }

    private static ResultSet one(Connection connection, String expression) throws SQLException {
        ResultSet result = connection.createStatement().executeQuery("SELECT " + expression);
        result.next();
        return result;
    }

    @Test
    void onObjectsAndTheirMetadata() throws SQLException {
        agree(
                connection -> {
                    ResultSet row =
                            one(
                                    connection,
                                    """
                    true, 1::int2, 2, 3::int8, 1.50::numeric(5,2), 1.5::numeric, 0.1::real, 1e300::float8, 'a'::text, 'a'::varchar(4), 'a'::char(3), NULL::int,
                    date '1500-03-01', date 'infinity', time '10:11:12.345', timestamp '2020-06-01 10:00:00.123456', '0044-03-15 12:00 BC'::timestamp(0),
                    timestamptz '2020-11-01 05:30Z', timestamp '-infinity', uuid '00112233-4455-6677-8899-aabbccddeeff'""");
                    ResultSetMetaData about = row.getMetaData();
                    List<Object> answers = new ArrayList<>();
                    for (int i = 1; i <= about.getColumnCount(); i++) {
                        answers.add(
                                Arrays.asList(
                                        row.getObject(i),
                                        row.wasNull(),
                                        row.getString(i),
                                        about.getColumnType(i),
                                        about.getColumnTypeName(i),
                                        about.getColumnClassName(i),
                                        about.getPrecision(i),
                                        about.getScale(i),
                                        about.getColumnDisplaySize(i),
                                        about.isSigned(i)));
                    }
                    return answers;
                });
    }

    @Test
    void onConversions() throws SQLException {
        agree(
                connection -> {
                    ResultSet row =
                            one(
                                    connection,
                                    "-2.9, '12', 'yes', 1, 3000000000, timestamptz '2020-06-01 23:30Z', timestamp '2020-06-01 23:30', '{1,NULL}'::int[], '{\"a b\"}'::text[], '\\x01'::bytea");
                    return List.of(
                            row.getInt(1),
                            row.getDouble(1),
                            row.getLong(2),
                            row.getBigDecimal(2),
                            row.getBoolean(3),
                            row.getBoolean(4),
                            JdbcFixture.state(() -> row.getInt(5)),
                            row.getObject(6, OffsetDateTime.class),
                            row.getDate(6, TOKYO),
                            row.getTimestamp(6, TOKYO),
                            row.getTimestamp(7, TOKYO),
                            row.getDate(7),
                            row.getObject(7, LocalDateTime.class),
                            row.getObject(7, LocalDate.class),
                            row.getObject(7, OffsetDateTime.class),
                            Arrays.asList((Integer[]) row.getArray(8).getArray()),
                            row.getArray(9).getBaseTypeName(),
                            JdbcFixture.rows(row.getArray(9).getResultSet()),
                            Arrays.toString(row.getBytes(10)),
                            row.getString(10));
                });
    }

    @Test
    void onParameters() throws SQLException {
        agree(
                connection -> {
                    connection
                            .createStatement()
                            .execute(
                                    "CREATE TABLE t (a timestamp, b timestamptz, c date, d time, e numeric, f uuid[], g jsonb, h text)");
                    PreparedStatement insert =
                            connection.prepareStatement(
                                    "INSERT INTO t VALUES (?, ?, ?, ?, ?, ?, ?, ?)");
                    Timestamp twice = Timestamp.from(Instant.parse("2020-11-01T05:30:00.1234567Z"));
                    Array ids =
                            connection.createArrayOf("uuid", new Object[] {new UUID(1, 2), null});
                    for (Calendar calendar : Arrays.asList(null, TOKYO)) {
                        insert.setTimestamp(1, twice, calendar);
                        insert.setTimestamp(2, twice, calendar);
                        insert.setDate(3, Date.valueOf("1500-03-01"), calendar);
                        insert.setTime(4, Time.valueOf("23:10:00"), calendar);
                        insert.setObject(5, "1.005", Types.NUMERIC, 2);
                        insert.setArray(6, ids);
                        insert.setObject(7, "{\"b\":1, \"a\":2}", Types.OTHER);
                        insert.setObject(8, 12, Types.VARCHAR);
                        insert.execute();
                    }
                    insert.setObject(1, LocalDateTime.MAX);
                    insert.setObject(2, OffsetDateTime.parse("2020-01-01T00:00+05:30"));
                    insert.setObject(3, LocalDate.of(-43, 3, 15));
                    insert.setObject(4, LocalTime.MAX);
                    insert.setNull(5, Types.NUMERIC);
                    PGobject json = new PGobject();
                    json.setType("jsonb");
                    json.setValue("[1,2]");
                    insert.setObject(7, json);
                    insert.setCharacterStream(8, new StringReader("abcdef"), 3);
                    insert.execute();
                    return List.copyOf(JdbcFixture.rows(connection, "SELECT * FROM t"));
                });
    }

    private interface Call {
        Object make() throws SQLException;
    }

    private interface Getter {
        Object get(ResultSet row, Calendar calendar) throws SQLException;
    }

    private static final String REFUSED = "refused";

    /** An answer as text that shows, for a date, its class and its instant. */
    private static String answer(Call call) {
        try {
            Object value = call.make();
            if (value instanceof Calendar calendar) {
                return calendar.getTimeInMillis() + " in " + calendar.getTimeZone().getID();
            }
            return value instanceof java.util.Date date
                    ? date.getClass().getSimpleName() + " " + date.getTime() + " " + date
                    : String.valueOf(value);
        } catch (SQLException e) {
            return REFUSED;
        } catch (RuntimeException e) {
            // pgjdbc refuses some conversions with an unchecked exception, which this driver must
            // not.
            if (Arrays.stream(e.getStackTrace())
                    .anyMatch(frame -> frame.getClassName().startsWith("org.postgresql"))) {
                return REFUSED;
            }
            throw e;
        }
    }

    /** Each case that pgjdbc answers must get the same answer here. This driver may take more. */
    private static void agreeWhereAnswered(String zone, Matrix matrix) throws SQLException {
        TimeZone.setDefault(TimeZone.getTimeZone(zone));
        Map<String, String> expected = new LinkedHashMap<>();
        Map<String, String> actual = new LinkedHashMap<>();
        try (Connection theirs = Postgres.emptyDatabase();
                Connection ours = DriverManager.getConnection("jdbc:holdfast:mem:")) {
            theirs.createStatement().execute("SET TIME ZONE '" + zone + "'");
            theirs.unwrap(PGConnection.class).setPrepareThreshold(0);
            matrix.fill(theirs, expected);
            matrix.fill(ours, actual);
        }
        expected.values().removeIf(REFUSED::equals);
        assertThat(expected).isNotEmpty();
        List<String> differences =
                expected.keySet().stream()
                        .filter(key -> !expected.get(key).equals(actual.get(key)))
                        .map(key -> key + " is " + actual.get(key) + ", not " + expected.get(key))
                        .toList();
        assertThat(String.join("\n", differences)).isEmpty();
    }

    private interface Matrix {
        void fill(Connection connection, Map<String, String> answers) throws SQLException;
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTC", "America/New_York", "Australia/Sydney", "Asia/Kolkata"})
    void onEveryGetterOfEveryType(String zone) throws SQLException {
        Map<String, Getter> getters =
                new TreeMap<>(
                        Map.of(
                                "getDate", (row, calendar) -> row.getDate(1, calendar),
                                "getTime", (row, calendar) -> row.getTime(1, calendar),
                                "getTimestamp", (row, calendar) -> row.getTimestamp(1, calendar),
                                "getString", (row, calendar) -> row.getString(1),
                                "getBoolean", (row, calendar) -> row.getBoolean(1),
                                "getShort", (row, calendar) -> row.getShort(1),
                                "getLong", (row, calendar) -> row.getLong(1),
                                "getFloat", (row, calendar) -> row.getFloat(1),
                                "getDouble", (row, calendar) -> row.getDouble(1),
                                "getBigDecimal", (row, calendar) -> row.getBigDecimal(1)));
        for (Class<?> type :
                List.of(
                        Calendar.class,
                        Date.class,
                        Time.class,
                        Timestamp.class,
                        LocalDate.class,
                        LocalTime.class,
                        LocalDateTime.class,
                        OffsetDateTime.class,
                        Integer.class,
                        Long.class,
                        BigInteger.class,
                        BigDecimal.class,
                        Double.class,
                        Boolean.class,
                        String.class)) {
            getters.put(type.getName(), (row, calendar) -> row.getObject(1, type));
        }
        getters.put(
                "java.util.Date",
                (row, calendar) ->
                        Optional.ofNullable(row.getObject(1, java.util.Date.class))
                                .map(java.util.Date::getTime));
        List<String> values =
                """
        date '2020-06-01'; date '1500-03-01'; date 'infinity'; time '10:11:12.345'; time '24:00'
        timestamp '2020-06-01 23:30:00.123456'; timestamp '2020-11-01 01:30'; timestamp '-infinity'
        timestamptz '2020-06-01 23:30:00.5Z'; timestamptz 'infinity'
        timestamptz '2020-01-01 00:30Z'; timestamptz '2020-11-01 05:30Z'; timestamptz '1969-07-20 20:17Z'
        '2020-06-01 23:30:00+02'::text; '2020-06-01 01:30:00.25-08:30'::varchar; '2020-06-01'::text
        '2020-06-01 23:30:00'::text; '10:11:12'::text; '10:11:12+02'::text; '2.7'::text; ' 1 '::text
        'true'::text; true; 0; 40000; 1::int8; -2.7; 1.0; 2.7::real; 1e10::float8; 0.1::float8; NULL::int
        """
                        .lines()
                        .flatMap(line -> Arrays.stream(line.split("; ", -1)))
                        .toList();
        agreeWhereAnswered(
                zone,
                (connection, answers) -> {
                    for (String value : values) {
                        ResultSet row = one(connection, value);
                        getters.forEach(
                                (name, getter) -> {
                                    answers.put(
                                            name + " of " + value,
                                            answer(() -> getter.get(row, null)));
                                    if (name.matches("get(Date|Time.*)")) {
                                        answers.put(
                                                name + " in Tokyo of " + value,
                                                answer(() -> getter.get(row, TOKYO)));
                                    }
                                });
                    }
                });
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTC", "America/New_York", "Australia/Sydney"})
    void onDatesSetWithAndWithoutACalendar(String zone) throws SQLException {
        agreeWhereAnswered(
                zone,
                (connection, answers) -> {
                    connection
                            .createStatement()
                            .execute(
                                    "CREATE TABLE t (date date, time time, timestamp timestamp, timestamptz timestamptz); SET TIME ZONE 'Europe/Oslo'");
                    for (String column : List.of("date", "time", "timestamp", "timestamptz")) {
                        for (String sql :
                                List.of(
                                        "INSERT INTO t (%1$s) VALUES (?) RETURNING t.%1$s::text",
                                        "SELECT ?::%s::text")) {
                            PreparedStatement insert =
                                    connection.prepareStatement(sql.formatted(column));
                            for (String instant :
                                    List.of(
                                            "2020-06-01T23:30:00.125Z",
                                            "2020-11-01T05:30:00Z",
                                            "1969-01-01T12:00:00Z")) {
                                long millis = Instant.parse(instant).toEpochMilli();
                                for (Calendar calendar : Arrays.asList(null, TOKYO)) {
                                    String name =
                                            sql.formatted(column)
                                                    + " "
                                                    + instant
                                                    + (calendar == null ? "" : " Tokyo");
                                    insert.setDate(1, new Date(millis), calendar);
                                    answers.put(
                                            "setDate " + name,
                                            answer(() -> JdbcFixture.rows(insert.executeQuery())));
                                    insert.setTime(1, new Time(millis), calendar);
                                    answers.put(
                                            "setTime " + name,
                                            answer(() -> JdbcFixture.rows(insert.executeQuery())));
                                    insert.setTimestamp(1, new Timestamp(millis), calendar);
                                    answers.put(
                                            "setTimestamp " + name,
                                            answer(() -> JdbcFixture.rows(insert.executeQuery())));
                                }
                            }
                        }
                    }
                });
    }

    @Test
    void onEveryObjectSetAsEveryType() throws SQLException {
        Map<JDBCType, String> targets =
                new TreeMap<>(
                        Map.of(
                                JDBCType.SMALLINT,
                                "int2",
                                JDBCType.INTEGER,
                                "int4",
                                JDBCType.BIGINT,
                                "int8",
                                JDBCType.NUMERIC,
                                "numeric",
                                JDBCType.REAL,
                                "float4",
                                JDBCType.DOUBLE,
                                "float8",
                                JDBCType.BOOLEAN,
                                "bool",
                                JDBCType.DATE,
                                "date",
                                JDBCType.TIME,
                                "time",
                                JDBCType.TIMESTAMP,
                                "timestamp"));
        targets.putAll(
                Map.of(JDBCType.VARCHAR, "text", JDBCType.TIMESTAMP_WITH_TIMEZONE, "timestamptz"));
        long millis = Instant.parse("2020-06-01T23:30:00.125Z").toEpochMilli();
        List<Object> values =
                List.of(
                        true,
                        false,
                        (byte) 1,
                        (short) 0,
                        7,
                        1L,
                        2.7,
                        -2.5,
                        1.0,
                        0.1 + 0.2,
                        1e4,
                        2.5f,
                        new BigDecimal("-2.70"),
                        BigInteger.TEN,
                        "1",
                        "2.7",
                        "true",
                        '1',
                        "2020-06-01",
                        "10:11:12",
                        "2020-06-01 10:11:12",
                        new Date(millis),
                        new Time(millis),
                        new Timestamp(millis),
                        new java.util.Date(millis),
                        LocalDate.of(2020, 6, 1),
                        LocalTime.of(10, 11, 12),
                        LocalTime.MAX,
                        LocalDateTime.of(2020, 6, 1, 10, 11, 12),
                        OffsetDateTime.parse("2020-06-01T10:11:12+05:30"),
                        new UUID(1, 2));
        agreeWhereAnswered(
                "America/New_York",
                (connection, answers) -> {
                    for (Map.Entry<JDBCType, String> target : targets.entrySet()) {
                        PreparedStatement select =
                                connection.prepareStatement(
                                        "SELECT ?::" + target.getValue() + "::text");
                        for (Object value : values) {
                            if (isDistortedByPgjdbc(value, target.getKey())) {
                                continue;
                            }
                            answers.put(
                                    value.getClass().getName()
                                            + " "
                                            + value
                                            + " as "
                                            + target.getKey(),
                                    answer(
                                            () -> {
                                                select.setObject(
                                                        1,
                                                        value,
                                                        target.getKey().getVendorTypeNumber());
                                                return JdbcFixture.rows(select.executeQuery());
                                            }));
                        }
                    }
                });
    }

    /**
     * pgjdbc wraps these around, or makes up 1970 or midnight for them. This driver refuses them.
     */
    private static boolean isDistortedByPgjdbc(Object value, JDBCType target) {
        return switch (target) {
            case SMALLINT, INTEGER -> value instanceof java.util.Date;
            case TIME -> value instanceof LocalDate || value.equals("2020-06-01");
            case DATE, TIMESTAMP -> value instanceof LocalTime || value.equals("10:11:12");
            default -> false;
        };
    }

    @Test
    void aDateWithACalendarIsStillADateElsewhere() throws SQLException {
        try (Connection connection = DriverManager.getConnection("jdbc:holdfast:mem:")) {
            for (String sql :
                    List.of(
                            "SELECT ?",
                            "SELECT ?::text",
                            "SELECT ? + 0",
                            "SELECT make_date(2020, 6, extract(day FROM ?)::int)")) {
                PreparedStatement select = connection.prepareStatement(sql);
                select.setDate(1, Date.valueOf("2020-06-01"), TOKYO);
                assertThat(JdbcFixture.rows(select.executeQuery())).containsExactly("2020-06-01");
            }
        }
    }

    @Test
    void onEscapedFunctions() throws SQLException {
        List<String> calls =
                new ArrayList<>(
                        List.of(
                                "dayname({d '2020-06-01'})",
                                "monthname({d '2020-06-01'})",
                                "insert('abcdef', 2, 3, 'X')",
                                "concat('a', 'b', 'c')",
                                "locate('x', 'banana', 3)",
                                "ceiling(1.5)",
                                "left('abc', 2)",
                                "power(2, 3)"));
        for (String unit :
                List.of(
                        "SECOND",
                        "minute",
                        "HOUR",
                        "DAY",
                        "WEEK",
                        "MONTH",
                        "QUARTER",
                        "YEAR",
                        "FRAC_SECOND")) {
            calls.add("timestampadd(SQL_TSI_" + unit + ", -3, {ts '2020-05-31 10:00:00'})");
            calls.add("timestampadd( SQL_TSI_" + unit + " , 2, {d '2020-05-31'})");
            calls.add(
                    "timestampdiff(SQL_TSI_"
                            + unit
                            + ", {ts '2020-05-31 10:00:00'}, {ts '2020-06-02 13:04:05'})");
        }
        agreeWhereAnswered(
                "UTC",
                (connection, answers) ->
                        calls.forEach(
                                call ->
                                        answers.put(
                                                call,
                                                answer(
                                                        () ->
                                                                one(connection, "{fn " + call + "}")
                                                                        .getString(1)))));
    }

    @Test
    void onTheCatalogArgument() throws SQLException {
        agree(
                connection -> {
                    connection
                            .createStatement()
                            .execute("CREATE TABLE t (id int PRIMARY KEY, up int REFERENCES t)");
                    DatabaseMetaData about = connection.getMetaData();
                    List<Object> answers = new ArrayList<>();
                    for (String catalog : Arrays.asList(null, connection.getCatalog(), "other")) {
                        for (ResultSet found :
                                List.of(
                                        about.getSchemas(catalog, "public"),
                                        about.getTables(catalog, "public", "t", null),
                                        about.getColumns(catalog, "public", "t", null),
                                        about.getPrimaryKeys(catalog, "public", "t"),
                                        about.getBestRowIdentifier(catalog, "public", "t", 0, true),
                                        about.getImportedKeys(catalog, "public", "t"),
                                        about.getExportedKeys(catalog, "public", "t"),
                                        about.getCrossReference(
                                                catalog, "public", "t", catalog, "public", "t"),
                                        about.getIndexInfo(catalog, "public", "t", false, true))) {
                            answers.add(JdbcFixture.rows(found).size());
                        }
                    }
                    return answers;
                });
    }

    @Test
    void onTransactionsThatFail() throws SQLException {
        agree(
                connection -> {
                    Statement statement = connection.createStatement();
                    statement.execute(
                            "CREATE TABLE t (id int UNIQUE DEFERRABLE INITIALLY DEFERRED); BEGIN; INSERT INTO t VALUES (5)");
                    connection.setAutoCommit(false);
                    connection.rollback();
                    statement.execute(
                            "CREATE TABLE IF NOT EXISTS t (id int UNIQUE DEFERRABLE INITIALLY DEFERRED)");
                    List<Object> answers =
                            new ArrayList<>(JdbcFixture.rows(connection, "SELECT * FROM t"));
                    statement.execute("INSERT INTO t VALUES (1), (1)");
                    answers.add(JdbcFixture.state(() -> connection.setAutoCommit(true)));
                    answers.add(connection.getAutoCommit());
                    answers.add(JdbcFixture.state(() -> statement.execute("SELECT nothing")));
                    answers.add(connection.getMetaData().getUserName().isEmpty());
                    answers.add(connection.isValid(0));
                    return answers;
                });
    }

    @Test
    void onQueriesInABatchAndKeysAfterWith() throws SQLException {
        agree(
                connection -> {
                    Statement statement = connection.createStatement();
                    statement.execute("CREATE TABLE t (id serial, n int); CREATE SEQUENCE s");
                    statement.addBatch("INSERT INTO t (n) VALUES (1), (2)");
                    statement.addBatch("SELECT nextval('s')");
                    statement.addBatch("DELETE FROM t WHERE n = 1");
                    List<Object> answers =
                            new ArrayList<>(List.of(Arrays.toString(statement.executeBatch())));
                    String insert =
                            "WITH w AS (SELECT nextval('s') n) INSERT INTO t (n) SELECT n FROM w";
                    answers.add(statement.executeUpdate(insert, Statement.RETURN_GENERATED_KEYS));
                    answers.add(JdbcFixture.rows(statement.getGeneratedKeys()));
                    PreparedStatement prepared =
                            connection.prepareStatement(
                                    insert + " WHERE n > ?", new String[] {"id"});
                    answers.add(prepared.getParameterMetaData().getParameterTypeName(1));
                    prepared.setInt(1, 0);
                    answers.add(prepared.executeUpdate());
                    answers.add(JdbcFixture.rows(prepared.getGeneratedKeys()));
                    return answers;
                });
    }
}
