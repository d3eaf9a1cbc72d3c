package dev.holdfast.sql.dump;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;

/** Random DDL and rows. Some statements fail, which only leaves the database as it was. */
final class RandomSchema {
    private record Kind(String type, List<String> values, List<String> checks) {}

    private static final List<Kind> KINDS =
            List.of(
                    new Kind(
                            "int",
                            List.of("1", "-2", "3", "-2147483648"),
                            List.of(
                                    "@ > -5",
                                    "@ % 2 <> 0",
                                    "@ IN (1, 3, -2)",
                                    "-@ < 9",
                                    "@ / 2.0 < 7",
                                    "@::bigint * 3 BETWEEN -9 AND 9",
                                    "@ <> ALL (ARRAY[7, 8])")),
                    new Kind(
                            "bigint",
                            List.of("1", "3", "5000000000"),
                            List.of(
                                    "@ > 0",
                                    "@ + 1 < 6000000000",
                                    "coalesce(@, 0) >= 0",
                                    "@ NOT IN (7, 8)",
                                    "1 < @ OR @ = 1")),
                    new Kind(
                            "smallint",
                            List.of("1", "3"),
                            List.of("@ > 0", "CASE @ + 1 WHEN 2 THEN true ELSE @ > 2 END")),
                    new Kind(
                            "numeric(6,2)",
                            List.of("1", "0.25", "-3.5"),
                            List.of("@ >= -4", "round(@, 1) < 2.5", "@ IS DISTINCT FROM 9")),
                    new Kind(
                            "float8",
                            List.of("1.5", "'NaN'", "'-Infinity'", "1e-300"),
                            List.of("@ <> 2", "@ > 0.5 IS NOT FALSE")),
                    new Kind(
                            "text",
                            List.of(
                                    "'a'",
                                    "''",
                                    "'it''s'",
                                    "E'\\\\.'",
                                    "E'x\\n\\\\.\\ny\\tz'",
                                    "'ü;--'"),
                            List.of(
                                    "@ NOT LIKE '%''q'",
                                    "length(@ || 'x') < 20",
                                    "@ !~ '^\\d'",
                                    "@ IS NOT NULL",
                                    "trim(@) <> 'no'",
                                    "@ IS NOT JSON OBJECT")),
                    new Kind(
                            "varchar(5)",
                            List.of("'a'", "'b c'"),
                            List.of(
                                    "@ IN ('a', 'b c')",
                                    "lower(@) = @",
                                    "@ LIKE ANY (ARRAY['a%', 'b%'])",
                                    "@ SIMILAR TO '(a|b)%'")),
                    new Kind("char(3)", List.of("'a'", "'abc'"), List.of("@ <> 'z'")),
                    new Kind(
                            "bool",
                            List.of("true", "false"),
                            List.of("@ OR NOT @", "@ IS NOT UNKNOWN")),
                    new Kind(
                            "date",
                            List.of("'2020-02-29'", "'0044-03-15 BC'"),
                            List.of("@ < CURRENT_DATE + 1", "extract(month FROM @) < 4")),
                    new Kind(
                            "timestamptz",
                            List.of("'2020-01-01 10:00:00.5+02'", "'infinity'"),
                            List.of("@ > '2000-01-01'", "@ > now() - interval '100 years'")),
                    new Kind(
                            "interval",
                            List.of("'1 mon -2 days'", "'00:00:01.5'"),
                            List.of("@ > '0'")),
                    new Kind("bytea", List.of("'\\x00ff'", "''"), List.of("length(@) < 3")),
                    new Kind(
                            "varchar(3)[]",
                            List.of("'{a,NULL}'", "ARRAY['\"', '\\']", "'{}'"),
                            List.of("cardinality(@) < 3", "@[1] <> 'z'", "NOT ('z' = ANY (@))")),
                    new Kind(
                            "jsonb",
                            List.of("'{\"a\": [1, \"\\n\"]}'", "'null'"),
                            List.of("@ ->> 'a' <> 'z'", "NOT @ ? 'b'")),
                    new Kind("s.mood", List.of("'ok'", "'it''s bad'"), List.of("@ >= 'ok'")),
                    new Kind("positive", List.of("1", "3"), List.of("@ < 9")),
                    new Kind("int4range", List.of("'[1,3]'", "'empty'"), List.of("NOT @ @> 9")));

    private static final List<String> TABLES = List.of("a", "\"B \"\"b\"", "s.\"order\"");
    private static final List<String> COLUMNS = List.of("x", "\"Y\"", "\"select\"");

    private final Random random;
    private final Map<String, Kind> kinds = new HashMap<>();

    RandomSchema(long seed) {
        this.random = new Random(seed);
    }

    List<String> statements() {
        List<String> script =
                new ArrayList<>(
                        List.of(
                                "CREATE SCHEMA s",
                                "CREATE SEQUENCE s.down AS int INCREMENT -2 CYCLE",
                                "CREATE TYPE s.mood AS ENUM ('ok', 'it''s bad')",
                                "CREATE DOMAIN positive AS int DEFAULT 2 CHECK (VALUE > 0)"));
        for (String table : TABLES) {
            script.add(
                    "CREATE TABLE "
                            + table
                            + " (id "
                            + pick(
                                    "serial",
                                    "int GENERATED ALWAYS AS IDENTITY",
                                    "bigint GENERATED BY DEFAULT AS IDENTITY (START 2)")
                            + " PRIMARY KEY, ref int, span int4range GENERATED ALWAYS AS (int4range(ref, ref + 2)) STORED)");
            for (String column : COLUMNS) {
                kinds.put(table + column, pick(KINDS));
                script.add(
                        "ALTER TABLE "
                                + table
                                + " ADD "
                                + column
                                + " "
                                + kinds.get(table + column).type);
            }
        }
        for (int step = 0; step < 60; step++) {
            script.add(
                    random.nextInt(3) == 0
                            ? insert(pick(TABLES))
                            : change(pick(TABLES), pick(COLUMNS), step));
        }
        for (String table : TABLES) {
            script.add(
                    "ALTER TABLE "
                            + table
                            + " "
                            + pick(
                                    "RENAME x TO z",
                                    "RENAME TO renamed",
                                    "DROP x CASCADE",
                                    "ADD late int DEFAULT 4"));
        }
        script.add("ALTER DOMAIN positive ADD CHECK (VALUE < 3) NOT VALID");
        return script;
    }

    private String insert(String table) {
        return "INSERT INTO "
                + table
                + " (ref, "
                + String.join(", ", COLUMNS)
                + ") VALUES ("
                + pick("1", "2", "NULL")
                + COLUMNS.stream()
                        .map(
                                column ->
                                        ", "
                                                + (random.nextInt(6) == 0
                                                        ? "DEFAULT"
                                                        : pick(kinds.get(table + column).values)))
                        .collect(Collectors.joining())
                + ")";
    }

    private String change(String table, String column, int step) {
        Kind kind = kinds.get(table + column);
        String check = pick(kind.checks).replaceAll("@(?!>)", column);
        String alter = "ALTER TABLE " + table + " ";
        return switch (random.nextInt(14)) {
            case 0, 1, 2 ->
                    alter
                            + "ADD CHECK ("
                            + check
                            + ")"
                            + pick("", "", " NOT VALID", " NOT ENFORCED");
            case 3 -> alter + "ALTER " + column + " SET DEFAULT " + pick(kind.values);
            case 4 -> alter + "ADD NOT NULL " + column + pick("", " NOT VALID");
            case 5 ->
                    alter
                            + "ADD UNIQUE "
                            + pick("", "NULLS NOT DISTINCT ")
                            + "("
                            + column
                            + ", id)"
                            + pick("", " INCLUDE (ref)", " DEFERRABLE", " INITIALLY DEFERRED");
            case 6 ->
                    alter
                            + "ADD FOREIGN KEY (ref) REFERENCES "
                            + pick(TABLES)
                            + pick("", " MATCH FULL", " ON DELETE SET NULL ON UPDATE CASCADE")
                            + pick("", " NOT VALID", " NOT ENFORCED", " INITIALLY DEFERRED");
            case 7 ->
                    pick(
                            "CREATE INDEX ON " + table + " (" + column + " DESC, (id + 1))",
                            "CREATE UNIQUE INDEX ON " + table + " (id, " + column + ")",
                            "CREATE INDEX ON " + table + " USING hash (ref) WHERE ref > 0");
            case 8 -> alter + "ALTER ref SET DEFAULT nextval('" + pick("s.down", "a_id_seq") + "')";
            case 9 ->
                    alter
                            + "ADD EXCLUDE USING gist ("
                            + pick("id WITH =", "(id % 7) WITH =", "id WITH =, ref WITH <>")
                            + ", span WITH &&)"
                            + pick("", " WHERE (" + column + " IS NOT NULL" + ")")
                            + pick("", " INITIALLY DEFERRED");
            case 10 ->
                    alter
                            + "ADD UNIQUE (id, span WITHOUT OVERLAPS)"
                            + pick(
                                    " DEFERRABLE",
                                    ", ADD FOREIGN KEY (id, PERIOD span) REFERENCES "
                                            + table
                                            + " (id, PERIOD span)"
                                            + pick("", " NOT VALID"));
            case 11 ->
                    "CREATE UNIQUE INDEX ON "
                            + table
                            + pick(
                                    " ((id * 2), " + column + ")",
                                    " (coalesce(ref, 0), id) NULLS NOT DISTINCT")
                            + pick("", " WHERE " + column + " IS NOT NULL");
            case 12 ->
                    "CREATE CONSTRAINT TRIGGER \"T"
                            + step
                            + "\" AFTER "
                            + pick("UPDATE", "UPDATE OF ref, " + column, "DELETE OR UPDATE")
                            + " ON "
                            + table
                            + pick("", " DEFERRABLE", " INITIALLY DEFERRED")
                            + " FOR EACH ROW"
                            + pick(
                                    "",
                                    " WHEN ("
                                            + pick(kind.checks)
                                                    .replaceAll("@(?!>)", "OLD." + column)
                                            + ")")
                            + " EXECUTE FUNCTION judge()";
            default ->
                    "CREATE VIEW v"
                            + step
                            + " AS SELECT "
                            + pick("*", "id, " + column)
                            + " FROM "
                            + table;
        };
    }

    private String pick(String... options) {
        return pick(List.of(options));
    }

    private <T> T pick(List<T> options) {
        return options.get(random.nextInt(options.size()));
    }
}
