CREATE TYPE money_amount AS (amount numeric(8,2), currency char(3))
