package dev.holdfast.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.Postgres;
import java.io.StringReader;
import java.sql.Array;
import java.sql.Connection;
import java.sql.Date;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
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
import java.util.List;
import java.util.TimeZone;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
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
}
