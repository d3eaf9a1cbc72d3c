package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Statements of two sessions that use every way to the disk, and what a database without files
 * holds after each.
 */
final class MixedWorkload {
    /** So little that the bulk load's pages are evicted before it commits. */
    static final long MEMORY = 512 << 10;

    private static final String FLAGS =
            IntStream.range(0, 40)
                    .mapToObj(i -> ", f" + i + " boolean")
                    .collect(Collectors.joining());

    /**
     * @param acknowledged whether every commit so far must be durable when it returns
     */
    record Step(int session, String sql, boolean acknowledged) {}

    static final List<Step> STEPS =
            List.of(
                    first(
                            "CREATE TABLE parent (id int PRIMARY KEY, name text UNIQUE, score int CHECK (score >= 0))"),
                    first("INSERT INTO parent SELECT g, 'p' || g, g FROM generate_series(1, 40) g"),
                    first(
                            "CREATE TABLE child (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, parent int REFERENCES parent ON DELETE CASCADE, note text)"),
                    first(
                            "INSERT INTO child (parent, note) SELECT g % 20 + 1, repeat('n', g) FROM generate_series(1, 60) g"),
                    second("BEGIN"),
                    second("UPDATE child SET note = 'held' WHERE parent = 3"),
                    second("DELETE FROM parent WHERE id = 4"),
                    second("INSERT INTO parent VALUES (100, 'late', 1)"),
                    second("CREATE TABLE scrap (id int PRIMARY KEY)"),
                    first("CHECKPOINT"),
                    first("UPDATE parent SET score = score + 1 WHERE id > 30 AND id < 50"),
                    second("COMMIT"),
                    first("UPDATE parent SET name = name || '!' WHERE id <= 5"),
                    first("ALTER TABLE child ADD COLUMN extra int DEFAULT 7"),
                    first("CREATE UNIQUE INDEX child_note ON child (id, note)"),
                    first("INSERT INTO scrap VALUES (1)"),
                    first("TRUNCATE scrap"),
                    first("VACUUM child"),
                    first("SET synchronous_commit = off"),
                    new Step(0, "DELETE FROM parent WHERE id = 7", false),
                    new Step(0, "INSERT INTO child (parent) VALUES (8)", false),
                    new Step(0, "ALTER TABLE child DROP COLUMN note", false),
                    second("DROP TABLE scrap"),
                    first("SET synchronous_commit = on"),
                    second("BEGIN"),
                    second("UPDATE parent SET score = 0 WHERE id < 10"),
                    second("DELETE FROM child WHERE parent = 11"),
                    first("CREATE TABLE bulk (id int PRIMARY KEY, padding text" + FLAGS + ")"),
                    first("BEGIN"),
                    first(bulk(0)),
                    first(bulk(1)),
                    first(bulk(2)),
                    first(bulk(3)),
                    first("COMMIT"),
                    second("ROLLBACK"),
                    first("DELETE FROM bulk WHERE id % 100 = 0"),
                    second("INSERT INTO parent VALUES (101, 'last', 2)"),
                    first(
                            "CREATE TABLE stay (room int, during int4range, guest text, EXCLUDE USING gist (room WITH =, during WITH &&))"),
                    first(stays(1, 100)),
                    first("CREATE UNIQUE INDEX CONCURRENTLY stay_guest ON stay (guest)"),
                    first(stays(101, 400)),
                    second("BEGIN"),
                    second("DELETE FROM stay WHERE room = 0 AND lower(during) < 300"),
                    second(
                            "INSERT INTO stay SELECT 2, int4range(g, g + 1) FROM generate_series(1, 200) g"),
                    first("CHECKPOINT"),
                    first("UPDATE stay SET during = int4range(-2, 0) WHERE guest = 'g1'"),
                    second("COMMIT"),
                    first("ALTER TABLE stay ADD EXCLUDE USING gist (guest WITH =, during WITH &&)"),
                    first(
                            "CREATE UNIQUE INDEX stay_name ON stay (upper(guest)) WHERE room = 1 AND lower(during) < 99"),
                    first(guest(3)),
                    first(guest(4)),
                    first(guest(5)),
                    first(guest(6)),
                    first(guest(7)),
                    first(guest(8)),
                    first(guest(9)),
                    first("DELETE FROM stay WHERE room = 2"));

    /** The contents before any step, and after each. */
    static final List<String> STATES = model();

    private MixedWorkload() {}

    /** The definitions and rows that are committed. */
    static String contents(SqlDatabase database) {
        StringBuilder contents = new StringBuilder();
        try (Sql sql = Sql.on(database)) {
            Catalog catalog = sql.session().catalog();
            for (TableDef table : catalog.all(TableDef.class)) {
                if (!table.isSystem() && !table.name().equals("marker")) {
                    List<String> rows =
                            sql.rows(
                                    "SELECT "
                                            + (table.name().equals("bulk")
                                                    ? "count(*), sum(id), sum(length(padding)), count(*) FILTER (WHERE f0 AND f39)"
                                                    : "*")
                                            + " FROM "
                                            + table.name());
                    contents.append(table.name())
                            .append(
                                    table.columns().stream()
                                            .map(ColumnDef::name)
                                            .toList()
                                            .hashCode())
                            .append(table.indexes().stream().map(IndexDef::name).toList())
                            .append(' ')
                            .append(rows.size())
                            .append(" rows #")
                            .append(new HashSet<>(rows).hashCode())
                            .append('\n');
                }
            }
        }
        return contents.toString();
    }

    /**
     * Requires a sound database that is as it was after at least {@code from} and at most {@code
     * to} steps.
     */
    static void requireState(SqlDatabase database, int from, int to) {
        assertThat(contents(database))
                .as("the contents after %d to %d steps", from, to)
                .isIn(STATES.subList(from, to + 1));
        assertThat(database.verify().problems()).isEmpty();
    }

    /** How many of the first {@code done} steps are sure to be durable. */
    static int acknowledged(int done) {
        int count = done;
        while (count > 0 && !STEPS.get(count - 1).acknowledged()) {
            count--;
        }
        return count;
    }

    private static List<String> model() {
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY)) {
            List<Sql> sessions = List.of(Sql.on(database), Sql.on(database));
            List<String> states = new ArrayList<>(List.of(contents(database)));
            for (Step step : STEPS) {
                sessions.get(step.session()).run(step.sql());
                states.add(contents(database));
            }
            return states;
        }
    }

    private static String bulk(int part) {
        return "INSERT INTO bulk SELECT g, 'row ' || g"
                + ", g % 3 = 0".repeat(40)
                + " FROM generate_series("
                + (1700 * part + 1)
                + ", "
                + 1700 * (part + 1)
                + ") g";
    }

    private static String stays(int from, int to) {
        return "INSERT INTO stay SELECT g % 2, int4range(g, g + 2), 'g' || g FROM generate_series("
                + from
                + ", "
                + to
                + ") g";
    }

    /** A run of these small commits makes the log write into zeros. */
    private static String guest(int room) {
        return "INSERT INTO stay VALUES (" + room + ", '[1,2)', 'h" + room + "')";
    }

    private static Step first(String sql) {
        return new Step(0, sql, true);
    }

    private static Step second(String sql) {
        return new Step(1, sql, true);
    }
}
