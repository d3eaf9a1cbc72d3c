ALTER TYPE order_status ADD VALUE 'cancelled';
ALTER TABLE customer DROP COLUMN last_login, ADD COLUMN phone varchar(20), ADD COLUMN address inet;
ALTER TABLE customer ALTER COLUMN name TYPE varchar(120);
CREATE MATERIALIZED VIEW sales AS SELECT product_id, sum(quantity) AS sold FROM order_line GROUP BY product_id;
CREATE UNIQUE INDEX sales_product_idx ON sales (product_id);
COMMENT ON MATERIALIZED VIEW sales IS 'Refreshed at night';
