-- Run in PostgreSQL 15 and 18 and dumped with plain pg_dump, this gives version-15.sql and version-18.sql.
CREATE EXTENSION btree_gist;
CREATE SCHEMA "Back Office";
CREATE TYPE rig AS ENUM ('sloop', 'ketch', 'it''s other');
CREATE DOMAIN metres AS numeric(5, 2) NOT NULL DEFAULT 1 CHECK (VALUE > 0);
CREATE DOMAIN "Back Office".code AS varchar(6) CHECK (VALUE ~ '^[A-Z]+\d*$');
CREATE SEQUENCE "Back Office"."Ticket" AS integer START 100 INCREMENT 10 CACHE 5;

CREATE TABLE sailor (
    id serial PRIMARY KEY,
    email varchar(40) NOT NULL CHECK (email LIKE '%@%'),
    grade varchar(8) DEFAULT 'crew' CHECK (grade IN ('crew', 'mate', 'skipper')),
    country char(2) DEFAULT 'GB' CHECK (country NOT IN ('XX', 'ZZ')),
    born date CHECK (born BETWEEN '1900-01-01' AND '2100-01-01'),
    mentor int REFERENCES sailor ON DELETE SET NULL DEFERRABLE INITIALLY DEFERRED,
    gone boolean NOT NULL DEFAULT false,
    joined timestamptz DEFAULT now(),
    token uuid DEFAULT gen_random_uuid(),
    tags text[] DEFAULT '{}' CHECK (cardinality(tags) < 4),
    notes jsonb DEFAULT '{}' CHECK (jsonb_typeof(notes) = 'object'),
    photo bytea
) WITH (fillfactor = 80, autovacuum_enabled = false);
CREATE UNIQUE INDEX live_email ON sailor (lower(email)) WHERE NOT gone;
CREATE INDEX ON sailor USING gin (notes jsonb_path_ops);
CREATE INDEX ON sailor USING brin (joined) WITH (pages_per_range = 16);
CREATE INDEX ON sailor USING hash (token);
CREATE INDEX ON sailor (email COLLATE "C" text_pattern_ops DESC NULLS LAST) INCLUDE (grade);
ALTER TABLE sailor ALTER notes SET STORAGE EXTERNAL, ALTER email SET STATISTICS 500,
    ALTER born SET (n_distinct = 50), ALTER photo SET COMPRESSION pglz, CLUSTER ON sailor_pkey, REPLICA IDENTITY FULL;
CREATE STATISTICS sailor_facts ON grade, country FROM sailor;

CREATE TABLE boat (
    id bigint GENERATED ALWAYS AS IDENTITY (START 7) PRIMARY KEY,
    owner int NOT NULL REFERENCES sailor ON UPDATE CASCADE ON DELETE RESTRICT,
    name text COLLATE "C" CHECK (length(trim(name)) > 0),
    rig rig NOT NULL DEFAULT 'sloop',
    length metres,
    beam double precision DEFAULT -1.5,
    feet numeric GENERATED ALWAYS AS (round(length * 3.28, 1)) STORED CHECK (feet < 200),
    UNIQUE NULLS NOT DISTINCT (owner, name),
    CONSTRAINT long_ketch CHECK (CASE rig WHEN 'ketch' THEN length > 8 ELSE true END)
);
CREATE UNLOGGED TABLE "Back Office".stay (
    ticket int DEFAULT nextval('"Back Office"."Ticket"') UNIQUE DEFERRABLE,
    berth "Back Office".code,
    boat bigint REFERENCES boat MATCH FULL ON DELETE CASCADE,
    during tsrange,
    grace interval DEFAULT '1 day 02:00' CHECK (grace <= interval '7 days'),
    fee numeric(8, 2),
    EXCLUDE USING gist (berth WITH =, during WITH &&) WHERE (fee IS DISTINCT FROM 0)
);
CREATE VIEW fleet AS
    SELECT s.email, count(b.id) AS boats, coalesce(max(b.length), 0) AS longest
    FROM sailor s LEFT JOIN boat b ON b.owner = s.id WHERE s.grade IN ('crew', 'skipper') GROUP BY s.email;

INSERT INTO sailor (email, grade, born, mentor, gone, joined, token, tags, notes, photo) VALUES
    ('zoë@example.com', 'skipper', '1980-02-29', 2, false, '2020-01-02 03:04:05.678+00', NULL, '{"a b","c\\d",NULL}', '{"k": "tab\t"}', '\x00ff'),
    (E'two\nlines@example.com', 'crew', NULL, 1, false, 'infinity', NULL, '{}', '{}', NULL),
    ('ZOë@example.com', 'mate', NULL, NULL, true, NULL, NULL, NULL, NULL, '');
INSERT INTO boat (owner, name, rig, length) VALUES (1, E'\\.', 'ketch', 12.5), (1, NULL, 'it''s other', 4);
INSERT INTO "Back Office".stay (berth, boat, during, fee) VALUES ('A1', 7, '[2024-05-01,2024-05-03)', -5);
ALTER TABLE "Back Office".stay ADD CONSTRAINT paid CHECK (fee >= 0) NOT VALID;

COMMENT ON TABLE sailor IS 'People; with a semicolon';
COMMENT ON COLUMN boat.feet IS 'Rounded';
COMMENT ON CONSTRAINT paid ON "Back Office".stay IS 'Since May';
GRANT SELECT, UPDATE (grade) ON sailor TO PUBLIC;
REVOKE USAGE ON SCHEMA public FROM PUBLIC;
ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT SELECT ON TABLES TO PUBLIC;
