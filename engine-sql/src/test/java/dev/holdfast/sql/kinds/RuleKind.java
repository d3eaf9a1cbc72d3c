package dev.holdfast.sql.kinds;

/**
 * One rule of each kind, on the table {@code t (id, v)}. Before the rule is added, {@code v} has a
 * type that holds the bad value too. That value is bad beside the good value for 1.
 */
enum RuleKind {
    EXCLUSION(
            "int4range",
            "int4range(2 * g, 2 * g + 2)",
            "[1,3)",
            "23P01",
            "ALTER TABLE t ADD EXCLUDE USING gist (k WITH =, v WITH &&)",
            "EXCLUDE USING gist"),
    EXCLUSION_ON_EXPRESSION(
            "int",
            "4 * g",
            "3",
            "23P01",
            "ALTER TABLE t ADD EXCLUDE USING gist (int4range(v, v + 2) WITH &&) WHERE (k = 0) DEFERRABLE",
            "int4range("),
    WITHOUT_OVERLAPS(
            "int4range",
            "int4range(2 * g, 2 * g + 2)",
            "[1,3)",
            "23P01",
            "ALTER TABLE t ADD UNIQUE (k, v WITHOUT OVERLAPS)",
            "WITHOUT OVERLAPS"),
    PERIOD(
            "int4range",
            "int4range(g, g + 10)",
            "[-1,3)",
            "23503",
            "ALTER TABLE t ADD FOREIGN KEY (k, PERIOD v) REFERENCES periods",
            "PERIOD v"),
    TRIGGER(
            "int",
            "g",
            "-1",
            "23000",
            "CREATE CONSTRAINT TRIGGER rule AFTER INSERT OR UPDATE ON t FOR EACH ROW EXECUTE FUNCTION positive()",
            "positive()"),
    EXPRESSION_INDEX(
            "text",
            "'a' || g",
            "A1",
            "23505",
            "CREATE UNIQUE INDEX rule ON t (lower(v))",
            "lower(v)"),
    PARTIAL_INDEX(
            "numeric",
            "g::numeric",
            "1.0",
            "23505",
            "CREATE UNIQUE INDEX rule ON t (v) WHERE k = 0",
            "WHERE"),
    DOMAIN("int", "g", "-1", "23514", "ALTER TABLE t ALTER v TYPE nested", "nested"),
    DOMAIN_RULE("whole", "g", "-1", "23514", "ALTER DOMAIN whole ADD CHECK (VALUE > 0)", "whole"),
    ENUM("text", "'ok'", "glad", "22P02", "ALTER TABLE t ALTER v TYPE mood USING v::mood", "mood"),
    ELEMENT_LENGTH(
            "varchar[]",
            "ARRAY['a', g::varchar]",
            "{a,abcdefghij}",
            "22001",
            "ALTER TABLE t ALTER v TYPE varchar(9)[]",
            "character varying(9)[]"),
    ELEMENT_PRECISION(
            "numeric[]",
            "ARRAY[1, g::numeric]",
            "{1,10000000}",
            "22003",
            "ALTER TABLE t ALTER v TYPE numeric(7)[]",
            "numeric(7,0)[]"),
    ELEMENT_DOMAIN(
            "int[]",
            "ARRAY[1, g]",
            "{1,-1}",
            "23514",
            "ALTER TABLE t ALTER v TYPE nested[]",
            "nested[]"),
    GENERATED(
            "int",
            "g",
            "-1",
            "23505",
            "ALTER TABLE t ADD size int GENERATED ALWAYS AS (abs(v)) STORED UNIQUE",
            "GENERATED ALWAYS"),
    JSON_SYNTAX(
            "text",
            "'[' || g || ']'",
            "[1,",
            "22P02",
            "ALTER TABLE t ALTER v TYPE json USING v::json",
            "json"),
    JSON_CHECK(
            "jsonb",
            "('{\"a\": ' || g || '}')::jsonb",
            "{\"b\": 1}",
            "23514",
            "ALTER TABLE t ADD CHECK (v @> '{}' AND jsonb_typeof(v -> 'a') IS NOT NULL)",
            "jsonb_typeof");

    final String looseType;
    final String bad;
    final String state;
    final String statement;

    /** Part of what {@code describe} says. */
    final String description;

    private final String good;

    RuleKind(
            String looseType,
            String good,
            String bad,
            String state,
            String statement,
            String description) {
        this.looseType = looseType;
        this.good = good;
        this.bad = bad;
        this.state = state;
        this.statement = statement;
        this.description = description;
    }

    String schema() {
        return """
            CREATE DOMAIN positive AS int CHECK (VALUE > 0); CREATE DOMAIN nested AS positive;
            CREATE TYPE mood AS ENUM ('sad', 'ok'); CREATE DOMAIN whole AS int;
            CREATE TABLE periods (k int, v int4range, PRIMARY KEY (k, v WITHOUT OVERLAPS));
            INSERT INTO periods VALUES (0, '[0,9)'), (0, '[9,)');
            CREATE TABLE t (id int PRIMARY KEY, v %s, k int DEFAULT 0)"""
                .formatted(looseType);
    }

    /** A query for ids with their good values, as text. */
    String goodRows(int first, int last) {
        return "SELECT g AS id, ("
                + good
                + ")::text AS v FROM generate_series("
                + first
                + ", "
                + last
                + ") g";
    }

    /** The type to which text is cast, so that it can be assigned to {@code v} under the rule. */
    String assignableType() {
        return this == ENUM ? "mood" : this == JSON_SYNTAX ? "json" : looseType;
    }

    /** The type of a column that holds the bad value, even once the rule is there. */
    String anyType() {
        return this == DOMAIN_RULE ? "int" : looseType;
    }

    /** Whether the bad value is bad only beside another. */
    boolean hasRival() {
        return state.equals("23P01") || state.equals("23505");
    }
}
