CREATE TYPE price AS (amount numeric(8,2), currency char(3));
CREATE TABLE offer (price price UNIQUE CHECK ((price).amount > 0));
INSERT INTO offer VALUES (ROW(9.5, 'EUR'))
