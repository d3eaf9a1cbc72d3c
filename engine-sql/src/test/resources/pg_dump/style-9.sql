-- Written for this test in the forms that pg_dump 9.0 to 12 uses.
SET statement_timeout = 0;
SET client_encoding = 'SQL_ASCII';
SET standard_conforming_strings = on;
SET check_function_bodies = false;
SET client_min_messages = warning;
SET escape_string_warning = off;

CREATE OR REPLACE PROCEDURAL LANGUAGE plpgsql;
ALTER PROCEDURAL LANGUAGE plpgsql OWNER TO postgres;
CREATE EXTENSION IF NOT EXISTS plpgsql WITH SCHEMA pg_catalog;
COMMENT ON EXTENSION plpgsql IS 'The procedural language';
CREATE EXTENSION IF NOT EXISTS "uuid-ossp" WITH SCHEMA public;
CREATE EXTENSION IF NOT EXISTS pg_trgm WITH SCHEMA public;

SET SESSION AUTHORIZATION 'harbour';
SET search_path = public, pg_catalog;
SET default_tablespace = '';
SET default_with_oids = false;

CREATE SEQUENCE log_page_seq
    START WITH 1
    INCREMENT BY 1
    NO MAXVALUE
    NO MINVALUE
    CACHE 1;
ALTER TABLE public.log_page_seq OWNER TO harbour;

CREATE TABLE log (
    id integer NOT NULL,
    page integer DEFAULT nextval(('log_page_seq'::text)::regclass),
    token uuid DEFAULT public.uuid_generate_v4() NOT NULL,
    day date DEFAULT ('now'::text)::date NOT NULL,
    written timestamp(0) without time zone DEFAULT ('now'::text)::timestamp(0) with time zone,
    utc timestamp without time zone DEFAULT timezone('utc'::text, now()),
    author name DEFAULT "current_user"(),
    "position" character varying(20) DEFAULT NULL::character varying,
    depth real DEFAULT (-1),
    CONSTRAINT log_day_check CHECK ((date_part('year'::text, day) >= (2000)::double precision)),
    CONSTRAINT log_hemisphere CHECK (("substring"(("position")::text, 1, 1) = ANY (ARRAY['N'::text, 'S'::text]))),
    CONSTRAINT log_no_comma CHECK (("position"(btrim(("position")::text), ','::text) = 0)),
    CONSTRAINT log_shape CHECK ((("position")::text ~ similar_escape('_[0-9]+'::text, NULL::text)))
);

CREATE SEQUENCE log_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE log_id_seq OWNED BY log.id;
SELECT pg_catalog.setval('log_id_seq', 2, true);
ALTER TABLE log ALTER COLUMN id SET DEFAULT nextval('log_id_seq'::regclass);

CREATE VIEW northern AS
    SELECT log.id FROM log WHERE ("left"((log."position")::text, 1) = 'N'::text);

COPY log (id, page, token, day, written, utc, author, "position", depth) FROM stdin;
1	1	00000000-0000-0000-0000-000000000001	2009-07-01	2009-07-01 12:00:00	\N	zoë	N51	3.0999999
2	1	00000000-0000-0000-0000-000000000002	2009-07-02	\N	\N	bo	S3	\N
\.

ALTER TABLE ONLY log
    ADD CONSTRAINT log_pkey PRIMARY KEY (id);
CREATE INDEX log_like ON log USING gin ("position" public.gin_trgm_ops);

RESET SESSION AUTHORIZATION;
REVOKE ALL ON SCHEMA public FROM PUBLIC;
GRANT ALL ON SCHEMA public TO postgres;
