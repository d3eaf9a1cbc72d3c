package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * What PostgreSQL takes and Holdfast cannot run is listed by a check, and fails elsewhere with
 * 0A000.
 */
class UnrunnableSchemaTest {
    private static final String TABLE =
            "CREATE EXTENSION pgcrypto; CREATE TABLE t (id int PRIMARY KEY, note text);";

    @TempDir Path directory;

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            textBlock =
                    """
            ALTER TABLE t ADD place ltree                         | ltree
            ALTER TABLE t ADD place public.geometry(Point, 4326)  | postgis
            ALTER TABLE t ADD embedding vector(3)                 | vector
            ALTER TABLE t ADD chance float8 DEFAULT erf(1) | erf
            ALTER TABLE t ADD CHECK (note <> crypt(note, 'x'))    | crypt
            ALTER TABLE t ADD CHECK (note % 'x')                  | %
            ALTER TABLE t ADD CHECK (JSON_EXISTS(note, '$'))      | JSON_EXISTS
            ALTER TABLE t ADD CHECK (note::jsonb @? '$.datetime()') | datetime
            CREATE VIEW v AS SELECT xmlelement(name a, id) FROM t | XMLELEMENT
            CREATE TEXT SEARCH DICTIONARY d (TEMPLATE = simple)   | TEXT SEARCH
            """)
    void aFeatureThatIsLackingIsNamed(String statement, String feature) throws IOException {
        assertThat(Cli.run("sql", ":memory:", "-c", TABLE + statement).err())
                .containsPattern("ERROR 0A000: .*" + feature);
        assertThat(check(statement)).containsPattern("passed over .*: .*" + feature);
    }

    @Test
    void whatFollowsFromABlockThatIsPassedOverStopsNothing() throws IOException {
        assertThat(
                        check(
                                """
                DO $$ BEGIN CREATE TABLE place (id int PRIMARY KEY, at point); END $$;
                ALTER TABLE t ADD FOREIGN KEY (id) REFERENCES place;
                UPDATE pg_index SET indisvalid = true;
                SET backslash_quote = on
                """))
                .contains(
                        "passed over FOREIGN KEY (id) REFERENCES place",
                        "passed over UPDATE pg_index");
    }

    @Test
    void aRuleIsPassedOverIfItsFunctionCallsWhatIsLacking() throws IOException {
        assertThat(
                        check(
                                """
                CREATE FUNCTION hashed(s text) RETURNS text LANGUAGE sql AS $$ SELECT crypt(s, 'x') $$;
                CREATE FUNCTION known(s text) RETURNS boolean LANGUAGE sql AS $$ SELECT hashed(s) <> '' $$;
                CREATE FUNCTION brief(s text) RETURNS boolean LANGUAGE sql AS $$ SELECT s = s::varchar(9) $$;
                ALTER TABLE t ADD CHECK (known(note)), ADD CHECK (brief(note))
                """))
                .contains("CHECK (known(note)) in table t: function crypt, which hashed calls")
                .doesNotContain("brief");
    }

    @Test
    void aTriggerIsPassedOverOnceItMeetsWhatIsLacking() throws IOException {
        assertThat(
                        check(
                                """
                CREATE FUNCTION stem() RETURNS trigger LANGUAGE plpgsql AS $$
                BEGIN NEW.note := to_tsvector('finnish', NEW.note); RETURN NEW; END $$;
                CREATE TRIGGER stem BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION stem()
                """))
                .containsOnlyOnce(
                        "passed over trigger stem: text search configuration \"finnish\"");
    }

    /** All that a check prints, which must still have found the duplicate. */
    private String check(String more) throws IOException {
        Cli run =
                Cli.run(
                        "check",
                        Files.writeString(directory.resolve("schema.sql"), TABLE + more).toString(),
                        Files.writeString(directory.resolve("t.csv"), "id,note\n1,a\n1,b\n")
                                .toString());
        assertThat(run.out()).as(run.err()).contains("t_pkey", "1 good row, 1 bad");
        return run.err() + run.out();
    }
}
