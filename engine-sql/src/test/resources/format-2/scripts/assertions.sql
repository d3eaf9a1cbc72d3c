CREATE TABLE entry (transfer int, cents int);
CREATE ASSERTION balanced CHECK (NOT EXISTS (SELECT FROM entry GROUP BY transfer HAVING sum(cents) <> 0)) INITIALLY DEFERRED;
CREATE ASSERTION few CHECK ((SELECT count(*) FROM entry) < 100);
INSERT INTO entry VALUES (1, 5), (1, -5)
