INSERT INTO customer (email, name, home, born) VALUES
    ('Ada@example.com', 'Ada', ROW('Storgata 1', '0155'), '1985-12-10'),
    ('bo@example.com', 'Bo; the second', NULL, NULL);

COPY product (code, title, price, stock, tags, details) FROM stdin;
PEN-1	Pen	2.50	100	{office,small}	{"colour": "blue"}
INK-2	Ink	8.00	5	{office}	{"ml": 30}
MUG-3	Mug	12.00	0	{}	\N
\.

INSERT INTO orders (customer_id, placed) VALUES (1, '2024-03-01 10:00'), (1, '2024-03-02 11:30'), (2, '2024-04-01 09:15');
INSERT INTO order_line VALUES (1, 1, 1, 4), (1, 2, 2, 1), (51, 1, 3, 2), (101, 1, 1, 10);
UPDATE orders SET status = 'paid' WHERE id = 1;
