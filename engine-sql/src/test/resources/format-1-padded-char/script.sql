CREATE TABLE country (code char(3) PRIMARY KEY);
INSERT INTO country SELECT 'ab '::text;
CREATE TABLE city (country char(3) REFERENCES country);
