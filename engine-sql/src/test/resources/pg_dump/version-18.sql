--
-- PostgreSQL database dump
--

\restrict 9KegML3e6FAzqzatRe1qB9IAwVWuQ2hmOd9LzJnDeeSLCSnwi9Z6KYZprlx8GGE

-- Dumped from database version 18.6
-- Dumped by pg_dump version 18.6

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET transaction_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: Back Office; Type: SCHEMA; Schema: -; Owner: postgres
--

CREATE SCHEMA "Back Office";


ALTER SCHEMA "Back Office" OWNER TO postgres;

--
-- Name: btree_gist; Type: EXTENSION; Schema: -; Owner: -
--

CREATE EXTENSION IF NOT EXISTS btree_gist WITH SCHEMA public;


--
-- Name: EXTENSION btree_gist; Type: COMMENT; Schema: -; Owner: 
--

COMMENT ON EXTENSION btree_gist IS 'support for indexing common datatypes in GiST';


--
-- Name: code; Type: DOMAIN; Schema: Back Office; Owner: postgres
--

CREATE DOMAIN "Back Office".code AS character varying(6)
	CONSTRAINT code_check CHECK (((VALUE)::text ~ '^[A-Z]+\d*$'::text));


ALTER DOMAIN "Back Office".code OWNER TO postgres;

--
-- Name: metres; Type: DOMAIN; Schema: public; Owner: postgres
--

CREATE DOMAIN public.metres AS numeric(5,2) NOT NULL DEFAULT 1
	CONSTRAINT metres_check CHECK ((VALUE > (0)::numeric));


ALTER DOMAIN public.metres OWNER TO postgres;

--
-- Name: rig; Type: TYPE; Schema: public; Owner: postgres
--

CREATE TYPE public.rig AS ENUM (
    'sloop',
    'ketch',
    'it''s other'
);


ALTER TYPE public.rig OWNER TO postgres;

--
-- Name: Ticket; Type: SEQUENCE; Schema: Back Office; Owner: postgres
--

CREATE SEQUENCE "Back Office"."Ticket"
    AS integer
    START WITH 100
    INCREMENT BY 10
    NO MINVALUE
    NO MAXVALUE
    CACHE 5;


ALTER SEQUENCE "Back Office"."Ticket" OWNER TO postgres;

SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: stay; Type: TABLE; Schema: Back Office; Owner: postgres
--

CREATE UNLOGGED TABLE "Back Office".stay (
    ticket integer DEFAULT nextval('"Back Office"."Ticket"'::regclass),
    berth "Back Office".code,
    boat bigint,
    during tsrange,
    grace interval DEFAULT '1 day 02:00:00'::interval,
    fee numeric(8,2),
    CONSTRAINT stay_grace_check CHECK ((grace <= '7 days'::interval))
);


ALTER TABLE "Back Office".stay OWNER TO postgres;

--
-- Name: boat; Type: TABLE; Schema: public; Owner: postgres
--

CREATE TABLE public.boat (
    id bigint NOT NULL,
    owner integer NOT NULL,
    name text COLLATE pg_catalog."C",
    rig public.rig DEFAULT 'sloop'::public.rig NOT NULL,
    length public.metres,
    beam double precision DEFAULT '-1.5'::numeric,
    feet numeric GENERATED ALWAYS AS (round(((length)::numeric * 3.28), 1)) STORED,
    CONSTRAINT boat_feet_check CHECK ((feet < (200)::numeric)),
    CONSTRAINT boat_name_check CHECK ((length(TRIM(BOTH FROM name)) > 0)),
    CONSTRAINT long_ketch CHECK (
CASE rig
    WHEN 'ketch'::public.rig THEN ((length)::numeric > (8)::numeric)
    ELSE true
END)
);


ALTER TABLE public.boat OWNER TO postgres;

--
-- Name: COLUMN boat.feet; Type: COMMENT; Schema: public; Owner: postgres
--

COMMENT ON COLUMN public.boat.feet IS 'Rounded';


--
-- Name: boat_id_seq; Type: SEQUENCE; Schema: public; Owner: postgres
--

ALTER TABLE public.boat ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.boat_id_seq
    START WITH 7
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: sailor; Type: TABLE; Schema: public; Owner: postgres
--

CREATE TABLE public.sailor (
    id integer NOT NULL,
    email character varying(40) NOT NULL,
    grade character varying(8) DEFAULT 'crew'::character varying,
    country character(2) DEFAULT 'GB'::bpchar,
    born date,
    mentor integer,
    gone boolean DEFAULT false NOT NULL,
    joined timestamp with time zone DEFAULT now(),
    token uuid DEFAULT gen_random_uuid(),
    tags text[] DEFAULT '{}'::text[],
    notes jsonb DEFAULT '{}'::jsonb,
    photo bytea,
    CONSTRAINT sailor_born_check CHECK (((born >= '1900-01-01'::date) AND (born <= '2100-01-01'::date))),
    CONSTRAINT sailor_country_check CHECK ((country <> ALL (ARRAY['XX'::bpchar, 'ZZ'::bpchar]))),
    CONSTRAINT sailor_email_check CHECK (((email)::text ~~ '%@%'::text)),
    CONSTRAINT sailor_grade_check CHECK (((grade)::text = ANY ((ARRAY['crew'::character varying, 'mate'::character varying, 'skipper'::character varying])::text[]))),
    CONSTRAINT sailor_notes_check CHECK ((jsonb_typeof(notes) = 'object'::text)),
    CONSTRAINT sailor_tags_check CHECK ((cardinality(tags) < 4))
)
WITH (fillfactor='80', autovacuum_enabled='false');
ALTER TABLE ONLY public.sailor ALTER COLUMN email SET STATISTICS 500;
ALTER TABLE ONLY public.sailor ALTER COLUMN born SET (n_distinct=50);
ALTER TABLE ONLY public.sailor ALTER COLUMN notes SET STORAGE EXTERNAL;
ALTER TABLE ONLY public.sailor ALTER COLUMN photo SET COMPRESSION pglz;

ALTER TABLE ONLY public.sailor REPLICA IDENTITY FULL;


ALTER TABLE public.sailor OWNER TO postgres;

--
-- Name: TABLE sailor; Type: COMMENT; Schema: public; Owner: postgres
--

COMMENT ON TABLE public.sailor IS 'People; with a semicolon';


--
-- Name: fleet; Type: VIEW; Schema: public; Owner: postgres
--

CREATE VIEW public.fleet AS
 SELECT s.email,
    count(b.id) AS boats,
    COALESCE(max((b.length)::numeric), (0)::numeric) AS longest
   FROM (public.sailor s
     LEFT JOIN public.boat b ON ((b.owner = s.id)))
  WHERE ((s.grade)::text = ANY ((ARRAY['crew'::character varying, 'skipper'::character varying])::text[]))
  GROUP BY s.email;


ALTER VIEW public.fleet OWNER TO postgres;

--
-- Name: sailor_id_seq; Type: SEQUENCE; Schema: public; Owner: postgres
--

CREATE SEQUENCE public.sailor_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE public.sailor_id_seq OWNER TO postgres;

--
-- Name: sailor_id_seq; Type: SEQUENCE OWNED BY; Schema: public; Owner: postgres
--

ALTER SEQUENCE public.sailor_id_seq OWNED BY public.sailor.id;


--
-- Name: sailor id; Type: DEFAULT; Schema: public; Owner: postgres
--

ALTER TABLE ONLY public.sailor ALTER COLUMN id SET DEFAULT nextval('public.sailor_id_seq'::regclass);


--
-- Data for Name: stay; Type: TABLE DATA; Schema: Back Office; Owner: postgres
--

COPY "Back Office".stay (ticket, berth, boat, during, grace, fee) FROM stdin;
100	A1	7	["2024-05-01 00:00:00","2024-05-03 00:00:00")	1 day 02:00:00	-5.00
\.


--
-- Data for Name: boat; Type: TABLE DATA; Schema: public; Owner: postgres
--

COPY public.boat (id, owner, name, rig, length, beam) FROM stdin;
7	1	\\.	ketch	12.50	-1.5
8	1	\N	it's other	4.00	-1.5
\.


--
-- Data for Name: sailor; Type: TABLE DATA; Schema: public; Owner: postgres
--

COPY public.sailor (id, email, grade, country, born, mentor, gone, joined, token, tags, notes, photo) FROM stdin;
1	zoë@example.com	skipper	GB	1980-02-29	2	f	2020-01-02 03:04:05.678+00	\N	{"a b","c\\\\d",NULL}	{"k": "tab\\t"}	\\x00ff
2	two\nlines@example.com	crew	GB	\N	1	f	infinity	\N	{}	{}	\N
3	ZOë@example.com	mate	GB	\N	\N	t	\N	\N	\N	\N	\\x
\.


--
-- Name: Ticket; Type: SEQUENCE SET; Schema: Back Office; Owner: postgres
--

SELECT pg_catalog.setval('"Back Office"."Ticket"', 140, true);


--
-- Name: boat_id_seq; Type: SEQUENCE SET; Schema: public; Owner: postgres
--

SELECT pg_catalog.setval('public.boat_id_seq', 8, true);


--
-- Name: sailor_id_seq; Type: SEQUENCE SET; Schema: public; Owner: postgres
--

SELECT pg_catalog.setval('public.sailor_id_seq', 3, true);


--
-- Name: stay paid; Type: CHECK CONSTRAINT; Schema: Back Office; Owner: postgres
--

ALTER TABLE "Back Office".stay
    ADD CONSTRAINT paid CHECK ((fee >= (0)::numeric)) NOT VALID;


--
-- Name: CONSTRAINT paid ON stay; Type: COMMENT; Schema: Back Office; Owner: postgres
--

COMMENT ON CONSTRAINT paid ON "Back Office".stay IS 'Since May';


--
-- Name: stay stay_berth_during_excl; Type: CONSTRAINT; Schema: Back Office; Owner: postgres
--

ALTER TABLE ONLY "Back Office".stay
    ADD CONSTRAINT stay_berth_during_excl EXCLUDE USING gist (berth WITH =, during WITH &&) WHERE ((fee IS DISTINCT FROM (0)::numeric));


--
-- Name: stay stay_ticket_key; Type: CONSTRAINT; Schema: Back Office; Owner: postgres
--

ALTER TABLE ONLY "Back Office".stay
    ADD CONSTRAINT stay_ticket_key UNIQUE (ticket) DEFERRABLE;


--
-- Name: boat boat_owner_name_key; Type: CONSTRAINT; Schema: public; Owner: postgres
--

ALTER TABLE ONLY public.boat
    ADD CONSTRAINT boat_owner_name_key UNIQUE NULLS NOT DISTINCT (owner, name);


--
-- Name: boat boat_pkey; Type: CONSTRAINT; Schema: public; Owner: postgres
--

ALTER TABLE ONLY public.boat
    ADD CONSTRAINT boat_pkey PRIMARY KEY (id);


--
-- Name: sailor sailor_pkey; Type: CONSTRAINT; Schema: public; Owner: postgres
--

ALTER TABLE ONLY public.sailor
    ADD CONSTRAINT sailor_pkey PRIMARY KEY (id);

ALTER TABLE public.sailor CLUSTER ON sailor_pkey;


--
-- Name: live_email; Type: INDEX; Schema: public; Owner: postgres
--

CREATE UNIQUE INDEX live_email ON public.sailor USING btree (lower((email)::text)) WHERE (NOT gone);


--
-- Name: sailor_email_grade_idx; Type: INDEX; Schema: public; Owner: postgres
--

CREATE INDEX sailor_email_grade_idx ON public.sailor USING btree (email COLLATE "C" text_pattern_ops DESC NULLS LAST) INCLUDE (grade);


--
-- Name: sailor_joined_idx; Type: INDEX; Schema: public; Owner: postgres
--

CREATE INDEX sailor_joined_idx ON public.sailor USING brin (joined) WITH (pages_per_range='16');


--
-- Name: sailor_notes_idx; Type: INDEX; Schema: public; Owner: postgres
--

CREATE INDEX sailor_notes_idx ON public.sailor USING gin (notes jsonb_path_ops);


--
-- Name: sailor_token_idx; Type: INDEX; Schema: public; Owner: postgres
--

CREATE INDEX sailor_token_idx ON public.sailor USING hash (token);


--
-- Name: sailor_facts; Type: STATISTICS; Schema: public; Owner: postgres
--

CREATE STATISTICS public.sailor_facts ON grade, country FROM public.sailor;


ALTER STATISTICS public.sailor_facts OWNER TO postgres;

--
-- Name: stay stay_boat_fkey; Type: FK CONSTRAINT; Schema: Back Office; Owner: postgres
--

ALTER TABLE ONLY "Back Office".stay
    ADD CONSTRAINT stay_boat_fkey FOREIGN KEY (boat) REFERENCES public.boat(id) MATCH FULL ON DELETE CASCADE;


--
-- Name: boat boat_owner_fkey; Type: FK CONSTRAINT; Schema: public; Owner: postgres
--

ALTER TABLE ONLY public.boat
    ADD CONSTRAINT boat_owner_fkey FOREIGN KEY (owner) REFERENCES public.sailor(id) ON UPDATE CASCADE ON DELETE RESTRICT;


--
-- Name: sailor sailor_mentor_fkey; Type: FK CONSTRAINT; Schema: public; Owner: postgres
--

ALTER TABLE ONLY public.sailor
    ADD CONSTRAINT sailor_mentor_fkey FOREIGN KEY (mentor) REFERENCES public.sailor(id) ON DELETE SET NULL DEFERRABLE INITIALLY DEFERRED;


--
-- Name: SCHEMA public; Type: ACL; Schema: -; Owner: pg_database_owner
--

REVOKE USAGE ON SCHEMA public FROM PUBLIC;


--
-- Name: TABLE sailor; Type: ACL; Schema: public; Owner: postgres
--

GRANT SELECT ON TABLE public.sailor TO PUBLIC;


--
-- Name: COLUMN sailor.grade; Type: ACL; Schema: public; Owner: postgres
--

GRANT UPDATE(grade) ON TABLE public.sailor TO PUBLIC;


--
-- Name: DEFAULT PRIVILEGES FOR TABLES; Type: DEFAULT ACL; Schema: public; Owner: postgres
--

ALTER DEFAULT PRIVILEGES FOR ROLE postgres IN SCHEMA public GRANT SELECT ON TABLES TO PUBLIC;


--
-- PostgreSQL database dump complete
--

\unrestrict 9KegML3e6FAzqzatRe1qB9IAwVWuQ2hmOd9LzJnDeeSLCSnwi9Z6KYZprlx8GGE

