-- The first release made the files in database/ from this script. It did not compute these indexes, and so took row 2.
CREATE TABLE reading (id int PRIMARY KEY, amount text, note text, meter name);
CREATE INDEX reading_amount ON reading ((amount::int));
CREATE INDEX reading_positive ON reading (id) WHERE amount::int > 0;
INSERT INTO reading VALUES (1, '7', 'good', 'm'), (2, 'n/a', 'bad', repeat('m', 70));
