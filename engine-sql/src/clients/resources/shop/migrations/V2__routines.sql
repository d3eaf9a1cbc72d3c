CREATE FUNCTION order_total(of_order bigint) RETURNS numeric LANGUAGE sql STABLE AS $$
    SELECT coalesce(sum(quantity * price), 0) FROM order_line JOIN product ON product.id = product_id WHERE order_id = of_order
$$;
COMMENT ON FUNCTION order_total(bigint) IS 'Before tax';

CREATE FUNCTION discounted(price numeric, percent integer DEFAULT 10) RETURNS numeric IMMUTABLE
    RETURN round(price * (100 - percent) / 100, 2);
CREATE FUNCTION discounted(prices numeric[]) RETURNS numeric LANGUAGE sql IMMUTABLE AS 'SELECT min(p) FROM unnest(prices) p';

CREATE FUNCTION orders_in(wanted order_status) RETURNS SETOF orders LANGUAGE sql STABLE AS $$
    SELECT * FROM orders WHERE status = wanted
$$;

CREATE FUNCTION best_sellers(how_many integer) RETURNS TABLE (title text, sold bigint) LANGUAGE plpgsql AS $$
BEGIN
    RETURN QUERY SELECT p.title, sum(l.quantity) FROM order_line l JOIN product p ON p.id = l.product_id
        GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT how_many;
END $$;

CREATE FUNCTION price_range(OUT low numeric, OUT high numeric) LANGUAGE sql AS 'SELECT min(price), max(price) FROM product';

CREATE PROCEDURE restock(product_code text, INOUT units integer) LANGUAGE plpgsql AS $$
BEGIN
    UPDATE product SET stock = stock + units WHERE code = product_code RETURNING stock INTO units;
END $$;

CREATE FUNCTION longer(a text, b text) RETURNS text LANGUAGE sql IMMUTABLE STRICT AS $$
    SELECT CASE WHEN length(b) > length(a) THEN b ELSE a END
$$;
CREATE AGGREGATE longest(text) (SFUNC = longer, STYPE = text);

CREATE FUNCTION audit.note_status() RETURNS trigger LANGUAGE plpgsql AS $body$
BEGIN
    INSERT INTO audit.event (customer_id, what) VALUES (NEW.customer_id, OLD.status || ' to ' || NEW.status);
    RETURN NULL;
END $body$;
CREATE TRIGGER note_status AFTER UPDATE OF status ON orders
    FOR EACH ROW WHEN (OLD.status <> NEW.status) EXECUTE FUNCTION audit.note_status();
