-- A schema with something of every kind that a client may ask the catalogs about.
CREATE SCHEMA archive;
COMMENT ON SCHEMA archive IS 'What is no longer sold';

CREATE TYPE mood AS ENUM ('sad', 'fine', 'glad');
CREATE TYPE archive.reason AS ENUM ('lost', 'sold');
CREATE TYPE address AS (street text, number integer, zip varchar(10));
CREATE DOMAIN price AS numeric(10, 2) NOT NULL DEFAULT 0 CHECK (VALUE >= 0.0);
CREATE DOMAIN code AS varchar(8);
COMMENT ON TYPE mood IS 'How a customer feels';
COMMENT ON DOMAIN price IS 'In euros';

CREATE SEQUENCE ticket AS integer START 100 INCREMENT 5 MAXVALUE 1000 CYCLE;

CREATE TABLE customer (
    id bigint GENERATED ALWAYS AS IDENTITY (START 10) PRIMARY KEY,
    email varchar(120) NOT NULL UNIQUE,
    name text DEFAULT 'unknown',
    initials char(3),
    age smallint CHECK (age > 17),
    feeling mood DEFAULT 'fine',
    home address,
    tags text[],
    joined timestamptz DEFAULT now()
);
COMMENT ON TABLE customer IS 'Who buys';
COMMENT ON COLUMN customer.email IS 'Where the bills go';
COMMENT ON CONSTRAINT customer_age_check ON customer IS 'Adults only';

CREATE TABLE "Order" (
    id serial,
    region integer,
    "Customer" bigint NOT NULL REFERENCES customer ON DELETE CASCADE,
    total price,
    voucher code,
    net numeric(12, 3),
    doubled numeric GENERATED ALWAYS AS (net * 2.0) STORED,
    PRIMARY KEY (id, region)
);

CREATE TABLE item (
    order_id integer,
    region integer,
    place integer DEFAULT nextval('ticket'),
    note text,
    CONSTRAINT item_order FOREIGN KEY (order_id, region) REFERENCES "Order" MATCH FULL
        ON UPDATE SET NULL DEFERRABLE INITIALLY DEFERRED,
    CONSTRAINT item_unique UNIQUE NULLS NOT DISTINCT (order_id, place)
);
CREATE INDEX item_recent ON item (place DESC, order_id NULLS FIRST) INCLUDE (note);
CREATE INDEX item_note ON item (lower(note)) WHERE place > 0;
CREATE INDEX item_pattern ON item (note text_pattern_ops);
CREATE INDEX item_hashed ON item USING hash (region);
COMMENT ON INDEX item_recent IS 'Newest first';

CREATE TABLE every_type (
    a boolean, b smallint, c integer, d bigint, e real, f double precision, g numeric, h numeric(5),
    i text, j varchar, k bytea, l date, m time(3), n timestamp, o timestamp(0) with time zone,
    p interval, q interval day to second(2), r uuid, s json, t jsonb, u int4range, v tstzrange,
    w inet, x cidr, y bit(4), z bit varying(9), aa integer[], ab varchar(5)[], ac mood[], ad tsvector
);

CREATE TABLE booking (room integer, during tsrange, EXCLUDE USING gist (during WITH &&));

CREATE TABLE archive.customer (
    id bigint PRIMARY KEY REFERENCES public.customer,
    why archive.reason
);

CREATE TABLE reading (day date NOT NULL, level integer) PARTITION BY RANGE (day);
CREATE TABLE reading_2024 PARTITION OF reading FOR VALUES FROM ('2024-01-01') TO ('2025-01-01');
CREATE TABLE reading_rest PARTITION OF reading DEFAULT;
CREATE INDEX reading_day ON reading (day);

CREATE VIEW adult AS SELECT id,
    email
   FROM customer;
COMMENT ON VIEW adult IS 'All of them, as it happens';
CREATE MATERIALIZED VIEW spending AS SELECT region,
    net
   FROM "Order";

CREATE FUNCTION add(a integer, b integer DEFAULT 1) RETURNS integer LANGUAGE sql IMMUTABLE STRICT AS 'SELECT a + b';
CREATE FUNCTION add(numeric, numeric) RETURNS numeric LANGUAGE sql AS 'SELECT $1 + $2';
CREATE FUNCTION halves(whole integer, OUT low integer, OUT high integer) LANGUAGE sql AS 'SELECT whole / 2, whole - whole / 2';
CREATE FUNCTION emails(VARIADIC ids bigint[]) RETURNS TABLE (id bigint, email text) LANGUAGE sql STABLE
    AS 'SELECT id, email::text FROM customer WHERE id = ANY (ids)';
CREATE FUNCTION archive.everyone() RETURNS SETOF customer LANGUAGE sql AS 'SELECT * FROM public.customer';
CREATE PROCEDURE bump(INOUT n integer) LANGUAGE plpgsql AS 'BEGIN n := n + 1; END';
CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
CREATE TRIGGER touched BEFORE INSERT OR UPDATE OF name ON customer FOR EACH ROW EXECUTE FUNCTION touch('x');
COMMENT ON FUNCTION add(integer, integer) IS 'The sum';
COMMENT ON PROCEDURE bump IS 'One more';
COMMENT ON TRIGGER touched ON customer IS 'Does nothing';
CREATE TRIGGER redirected INSTEAD OF INSERT ON adult FOR EACH ROW EXECUTE FUNCTION touch();
COMMENT ON TRIGGER redirected ON adult IS 'Stores nothing';
