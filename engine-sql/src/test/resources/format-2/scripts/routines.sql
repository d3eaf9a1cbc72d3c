CREATE FUNCTION on_row() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
CREATE FUNCTION on_event() RETURNS event_trigger LANGUAGE plpgsql AS 'BEGIN END';
CREATE FUNCTION takes_any(refcursor, anyelement, anyarray, anynonarray, anyenum, anyrange, anycompatible, anycompatiblearray,
    anycompatiblenonarray, anycompatiblerange) RETURNS void LANGUAGE sql AS '';
CREATE FUNCTION twice(n int, k int DEFAULT 2) RETURNS int IMMUTABLE STRICT RETURN n * k;
CREATE FUNCTION small(n int) RETURNS bool LANGUAGE sql SET search_path = public AS 'SELECT n < 9';
CREATE FUNCTION each_of(VARIADIC parts int[]) RETURNS TABLE (part int) LANGUAGE sql STABLE AS 'SELECT unnest(parts)';
CREATE PROCEDURE halve(INOUT n int, OUT rest int) LANGUAGE sql AS 'SELECT n / 2, n % 2';
CREATE AGGREGATE product(int) (SFUNC = twice, STYPE = int, INITCOND = 1);
CREATE TABLE counted (n int CHECK (small(twice(n))));
INSERT INTO counted VALUES (3)
