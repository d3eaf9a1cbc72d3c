CREATE OR REPLACE VIEW order_summary AS
    SELECT o.id, c.name, o.status, order_total(o.id) AS total FROM orders o JOIN customer c ON c.id = o.customer_id;
COMMENT ON VIEW order_summary IS 'One row for each order';
CREATE OR REPLACE VIEW audit.large_order AS SELECT id, total FROM order_summary WHERE total > 20;
