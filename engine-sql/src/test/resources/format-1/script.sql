-- What the database beside this file holds. The statements after CHECKPOINT are only in its log.
CREATE SCHEMA archive;
CREATE TYPE mood AS ENUM ('sad', 'glad');
CREATE DOMAIN positive AS int DEFAULT 1 NOT NULL CHECK (VALUE > 0);
CREATE SEQUENCE ticket AS smallint START 10 INCREMENT 5 MAXVALUE 1000 CYCLE;

CREATE TABLE sample (
    id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    flag boolean, small smallint DEFAULT nextval('ticket'), big bigint, money numeric(12, 2), exact numeric,
    single real, double double precision, words text, code varchar(8), padded char(4), raw bytea,
    day date, clock time(3), moment timestamp, instant timestamptz, span interval, token uuid,
    written json, document jsonb, ints int4range, bigs int8range, amounts numrange, days daterange,
    moments tsrange, instants tstzrange, list text[], feeling mood, count positive,
    UNIQUE (flag, big, money, exact, single, double, words, code, padded, raw, day, clock, moment, instant, span,
        token, document, ints, bigs, amounts, days, moments, instants, list, feeling)
);
INSERT INTO sample VALUES (
    DEFAULT, true, DEFAULT, -9000000000, 12.34, 123456789012345678901234567890.500, 1.5, '-Infinity', 'naïve ☃ and longer',
    'abc', 'x', '\x00ff', '2024-02-29', '23:59:58.123', '1969-12-31 23:59:59.999999', '2024-06-01 12:00+02',
    '1 year 2 days 00:00:03', '123e4567-e89b-12d3-a456-426614174000', '{"b": 1,  "a": 2}', '{"k": [1.50, null, "v", true]}',
    '[1,5)', '(,7]', '(1.5,2.5]', 'empty', '[2024-01-01,2024-02-01)', '[2024-01-01 00:00+00,)', '{one,NULL}', 'glad', 3
);
INSERT INTO sample DEFAULT VALUES;

CREATE TABLE parent (id int PRIMARY KEY, name text NOT NULL, tag int, UNIQUE NULLS NOT DISTINCT (tag) DEFERRABLE);
CREATE TABLE archive.child (
    id serial,
    parent int REFERENCES parent MATCH FULL ON DELETE CASCADE ON UPDATE SET NULL,
    qty int CHECK (qty IN (1, 2, 3) OR NOT (coalesce(qty, 0) < CASE WHEN qty IS NULL THEN 1 ELSE abs(-10)::bigint END)),
    doomed text
);
INSERT INTO parent SELECT g, 'parent ' || g, g FROM generate_series(1, 9) g;
INSERT INTO archive.child (parent, qty) SELECT g % 3 + 1, 2 FROM generate_series(1, 70) g;
ALTER TABLE parent ADD CONSTRAINT low CHECK (id < 5) NOT VALID;
ALTER TABLE parent ADD CONSTRAINT ignored CHECK (id < 0) NOT ENFORCED;
ALTER TABLE archive.child ADD COLUMN note text DEFAULT 'from before';
CREATE INDEX doomed_index ON archive.child (qty);
CREATE TABLE member (email text, gone boolean, letters int GENERATED ALWAYS AS (length(email)) STORED);
INSERT INTO member VALUES ('Ann', false), ('ann', true);
CREATE UNIQUE INDEX live_member ON member (lower(email)) WHERE NOT gone;
CREATE TABLE doomed (id serial);
CREATE TABLE price (item int, valid int4range, PRIMARY KEY (item, valid WITHOUT OVERLAPS));
CREATE TABLE offer (item int, valid int4range, FOREIGN KEY (item, PERIOD valid) REFERENCES price, EXCLUDE USING gist (item WITH <>, valid WITH &&) WHERE (item > 0));
INSERT INTO price SELECT g % 2, int4range(g, g + 2) FROM generate_series(1, 200) g;
INSERT INTO offer VALUES (1, '[1,9)'), (0, '[2,6)');
CREATE VIEW family AS SELECT p.name, count(*) AS children FROM parent p JOIN archive.child c ON c.parent = p.id GROUP BY 1;

BEGIN;
UPDATE archive.child SET note = 'never committed';
DELETE FROM parent WHERE id = 9;
INSERT INTO parent VALUES (0, 'never committed', 0);
CHECKPOINT;
ROLLBACK;

CREATE TABLE logged AS SELECT * FROM sample;
ALTER TABLE logged ADD PRIMARY KEY (id);
CREATE SEQUENCE later START 7;
UPDATE parent SET name = 'renamed ' || nextval('later') WHERE id = 2;
DELETE FROM parent WHERE id = 3;
DROP INDEX archive.doomed_index;
ALTER TABLE archive.child DROP COLUMN doomed;
DROP TABLE doomed;
CREATE CONSTRAINT TRIGGER watched AFTER UPDATE OF id OR DELETE ON logged INITIALLY DEFERRED FOR EACH ROW WHEN (old.id < 0) EXECUTE FUNCTION watch();
