package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Folder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class UnsupportedSchemaTest {
    private static final String DUMP =
            """
            SELECT pg_catalog.set_config('search_path', '', false);
            CREATE EXTENSION IF NOT EXISTS postgis WITH SCHEMA public;
            COMMENT ON EXTENSION postgis IS 'shapes';
            CREATE EXTENSION vector; CREATE EXTENSION cube; CREATE EXTENSION ltree;
            CREATE COLLATION public.blind (provider = icu, deterministic = false, locale = 'und-u-ks-level2');
            CREATE OPERATOR public.=== (FUNCTION = int4eq, LEFTARG = integer, RIGHTARG = integer);
            CREATE TABLE public.t (
                id integer NOT NULL CHECK (id > 0),
                shape public.geometry(Point,4326),
                near public.vector(3),
                box public.cube NOT NULL,
                path public.ltree,
                nick text COLLATE public.blind UNIQUE,
                code character varying(3) COLLATE pg_catalog."de-x-icu" CHECK (code < 'B'),
                CONSTRAINT valid CHECK (public.st_isvalid(shape))
            );
            CREATE TABLE public.child (extra integer) INHERITS (public.t);
            CREATE TABLE public.u (box public.cube);
            ALTER TABLE ONLY public.t ADD CONSTRAINT t_box UNIQUE (box);
            ALTER TABLE ONLY public.t ADD CONSTRAINT t_code UNIQUE (code);
            CREATE UNIQUE INDEX t_path ON public.t USING btree (path);
            CREATE INDEX t_near ON public.t USING hnsw (near public.vector_l2_ops) WITH (m='16');
            ALTER TABLE ONLY public.u ADD CONSTRAINT u_box FOREIGN KEY (box) REFERENCES public.t(box);
            """;

    private final Folder folder = Folder.create();

    @AfterEach
    void removeFiles() {
        folder.close();
    }

    private Cli check(String schema, String rows) {
        return Cli.run("check", folder.write("schema.sql", schema), folder.write("t.csv", rows));
    }

    @Test
    void rulesAreCheckedRightlyOrListed() {
        for (String schema : List.of(DUMP, "BEGIN;" + DUMP + "COMMIT;")) {
            Cli checked =
                    check(
                            schema,
                            "id,box,path,nick,code\n1,1,a,x,a\n2,1,a,x,b\n0,2,b,y,c\n3,,c,z,d\n4,4,d,w,a\n5,5,e,v,long\n");
            assertThat(checked.out()).as(checked.err()).contains("2 good rows, 4 bad.");
            assertThat(checked.err())
                    .contains(
                            "t_box",
                            "t_path",
                            "u_box",
                            "st_isvalid",
                            "code < 'B'",
                            "UNIQUE on column nick",
                            "inheritance");
        }
    }

    @Test
    void knownTypesStayBesideAnUnknownOne() {
        String schema =
                "CREATE EXTENSION ltree; CREATE TABLE t (id serial PRIMARY KEY, w double precision CHECK (w > 0), p ltree)";
        assertThat(check(schema, "id,w\n1,1\n01,1\n2,0\n").out()).contains("1 good row, 2 bad.");
    }

    @Test
    void anUncheckedRuleFailsStrict() {
        String schema = folder.write("schema.sql", "CREATE TABLE t (id int, p point)");
        String rows = folder.write("t.csv", "id,p\n1,x\n");
        assertThat(Cli.run("check", schema, rows).code()).isZero();
        assertThat(Cli.run("check", "--strict", schema, rows).code()).isEqualTo(1);
    }

    @Test
    void whatPostgresRefusesStopsTheCheck() {
        for (String wrong :
                List.of(
                        "CREATE TABLE public.v (p public.cube, q int REFERENCES nowhere)",
                        "CREATE TABLE public.v (p public.cube, q int CHECK (q >))",
                        "CREATE VIEW public.v AS SELECT * FROM nowhere")) {
            assertThat(check(DUMP + wrong, "id,box\n1,1\n").code()).as(wrong).isEqualTo(2);
        }
    }

    @Test
    void realSchemasServe() throws IOException {
        Path shared = Path.of("../../shared/data/schemas");
        assumeTrue(Files.isDirectory(shared), "the shared data is absent");
        String extra = folder.write("extra.sql", "CREATE TABLE public.extra (id int)");
        String rows = folder.write("extra.csv", "id\n1\n");
        try (Stream<Path> files = Files.list(shared)) {
            assertThat(files.map(Path::toString).filter(file -> file.endsWith(".sql")).toList())
                    .allSatisfy(
                            file -> {
                                Cli checked =
                                        Cli.run("check", "--schema", extra, "--schema", file, rows);
                                assertThat(checked.code()).as(checked.err()).isZero();
                            });
        }
    }
}
