CREATE TABLE customers (
    id      bigint PRIMARY KEY,
    email   varchar(64) NOT NULL UNIQUE,
    country char(2) NOT NULL,
    age     integer CHECK (age BETWEEN 0 AND 150)
);

CREATE TABLE orders (
    id          bigint PRIMARY KEY,
    customer_id bigint NOT NULL REFERENCES customers,
    qty         integer NOT NULL CHECK (qty > 0),
    price       numeric(12, 2) NOT NULL,
    placed      date NOT NULL
);
