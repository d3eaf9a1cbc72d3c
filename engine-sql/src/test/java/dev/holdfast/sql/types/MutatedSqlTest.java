package dev.holdfast.sql.types;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class MutatedSqlTest {
    private static final int STATEMENTS = Boolean.getBoolean("holdfast.long") ? 5000 : 150;
    private static final Pattern TOKEN = Pattern.compile("'[^']*'|[\\w.]+|::|[-<>=|&@~]+|\\S");
    private static final String SCHEMA =
            """
        CREATE TYPE mood AS ENUM ('sad', 'glad');
        CREATE DOMAIN positive AS int CHECK (VALUE > 0);
        CREATE TABLE p (id int PRIMARY KEY, s varchar(5), n numeric(6,2), d date, a int[], j jsonb, m mood, r int4range);
        CREATE TABLE c (id serial PRIMARY KEY, p positive REFERENCES p ON DELETE CASCADE, s text UNIQUE);
        INSERT INTO p VALUES (1, 'a', 1.5, '2020-01-01', '{1,2}', '{"a":1}', 'sad', '[1,3)'), (2, NULL, 0, NULL, NULL, NULL, NULL, NULL);
        INSERT INTO c (p, s) VALUES (1, 'x'), (2, 'y')""";

    /** None names a file, so no mutation can write one. */
    private static final List<List<String>> SEEDS =
            Stream.of(
                            "SELECT id, upper(s) || 'x', n / 3, d + 1 FROM p WHERE id BETWEEN 1 AND 2 AND s LIKE 'a%' ORDER BY 2 DESC LIMIT 3",
                            "SELECT p.s, count(*), sum(n) FROM p LEFT JOIN c ON c.p = p.id GROUP BY p.s HAVING count(*) > 0",
                            "SELECT a[1], 1 = ANY (a), j ->> 'a', j @> '{}', m < 'glad', r && int4range(1, 2), ARRAY[id, NULL] FROM p",
                            "SELECT CASE id + 1 WHEN 2 THEN 'a' ELSE s END, (id, s) IN ((1, 'a')), CAST(n AS int), extract(year FROM d), interval '1' day FROM p",
                            "WITH w AS (SELECT id FROM p) SELECT id FROM w WHERE EXISTS (SELECT 1 FROM c WHERE c.p = w.id) UNION SELECT (SELECT max(id) FROM c)",
                            "INSERT INTO c (p, s) VALUES (1, 'x'), (2, DEFAULT) ON CONFLICT (s) DO UPDATE SET p = excluded.p RETURNING *",
                            "UPDATE p SET n = n * 2, a = a || 3, s = coalesce(s, 'b') WHERE id IN (1, 2) RETURNING id",
                            "DELETE FROM c USING p WHERE c.p = p.id AND p.s IS NULL",
                            "CREATE TABLE t (id bigint GENERATED ALWAYS AS IDENTITY, s char(2) NOT NULL DEFAULT 'a' CHECK (s ~ '^a'), UNIQUE (id, s))",
                            "ALTER TABLE p ADD COLUMN x positive DEFAULT 1, ADD CONSTRAINT k CHECK (n >= 0) NOT VALID, ALTER COLUMN s TYPE text",
                            "ALTER DOMAIN positive ADD CONSTRAINT small CHECK (VALUE < 100)",
                            "ALTER TYPE mood ADD VALUE IF NOT EXISTS 'ok' BEFORE 'glad'",
                            "CREATE INDEX i ON c (s) WHERE p > 1",
                            "CREATE VIEW v AS SELECT DISTINCT s::text FROM p")
                    .map(sql -> TOKEN.matcher(sql).results().map(match -> match.group()).toList())
                    .toList();

    @Property(tries = 40, seed = "8", shrinking = ShrinkingMode.OFF)
    void mutatedSqlGivesResultsOrSqlErrors(@ForAll Random random) {
        List<String> faults = new ArrayList<>();
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
                Sql sql = Sql.on(database)) {
            sql.run(SCHEMA);
            for (int i = 0; i < STATEMENTS; i++) {
                String text = mutated(random);
                sql.run("BEGIN");
                try {
                    sql.run(text);
                } catch (RuntimeException e) {
                    if (!(e instanceof SqlException error)
                            || error.state().code().startsWith("XX")) {
                        faults.add(text + ": " + e);
                    }
                }
                sql.run("ROLLBACK");
            }
        }
        assertThat(faults).isEmpty();
    }

    private static String mutated(Random random) {
        List<String> tokens = new ArrayList<>(SEEDS.get(random.nextInt(SEEDS.size())));
        for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
            List<String> donor = SEEDS.get(random.nextInt(SEEDS.size()));
            int from = random.nextInt(donor.size());
            int at = random.nextInt(tokens.size());
            switch (random.nextInt(6)) {
                case 0 ->
                        tokens.subList(at, Math.min(tokens.size(), at + 1 + random.nextInt(2)))
                                .clear();
                case 1 ->
                        tokens.addAll(
                                at,
                                donor.subList(
                                        from,
                                        Math.min(donor.size(), from + 1 + random.nextInt(4))));
                case 2 -> Collections.swap(tokens, at, random.nextInt(tokens.size()));
                case 3 ->
                        tokens.set(
                                at,
                                List.of(
                                                "NULL",
                                                "''",
                                                "99999999999999999999",
                                                "-1",
                                                "*",
                                                "'",
                                                "$1",
                                                "a",
                                                "j",
                                                "m")
                                        .get(random.nextInt(10)));
                default -> tokens.set(at, donor.get(from));
            }
        }
        return String.join(" ", tokens);
    }
}
