CREATE EXTENSION pg_trgm;
CREATE TABLE node (id int PRIMARY KEY, up int REFERENCES node, label text);
CREATE INDEX node_sounds ON node USING gin (show_trgm(label));
ALTER TABLE node DISABLE TRIGGER ALL
