package dev.holdfast.bench.peers;

import dev.holdfast.bench.data.Workload;

/** The jobs that change the rows or the rules of a full table. */
final class ChangeJobs {
    private ChangeJobs() {}

    static Trial.Timing update(Trial trial) throws Exception {
        trial.ensureLoaded();
        long expected = trial.number("SELECT sum(qty) + 100 * count(*) FROM orders");
        Trial.Timing timing = trial.time("UPDATE orders SET qty = qty + 100");
        trial.expect("SELECT sum(qty) FROM orders", expected);
        trial.expectRefused(
                "UPDATE orders SET qty = 0 WHERE id = "
                        + trial.number("SELECT min(id) FROM orders"));
        return timing;
    }

    static Trial.Timing updateForeignKey(Trial trial) throws Exception {
        trial.ensureLoaded();
        long customer = trial.number("SELECT min(id) FROM customers WHERE id % 10 <> 0");
        long expected =
                trial.number(
                        "SELECT count(*) FROM orders WHERE id % 20 = 0 OR customer_id = "
                                + customer);
        Trial.Timing timing =
                trial.time("UPDATE orders SET customer_id = " + customer + " WHERE id % 20 = 0");
        trial.expect("SELECT count(*) FROM orders WHERE customer_id = " + customer, expected);
        trial.expectRefused(
                "UPDATE orders SET customer_id = -1 WHERE id = "
                        + trial.number("SELECT min(id) FROM orders"));
        return timing;
    }

    static Trial.Timing cascade(Trial trial) throws Exception {
        trial.ensureLoaded();
        if (trial.peer == Peer.POSTGRES || trial.peer == Peer.SQLITE) {
            trial.execute("CREATE INDEX orders_customer ON orders (customer_id)", "ANALYZE");
        }
        long expected = trial.number("SELECT count(*) FROM orders WHERE customer_id % 10 <> 0");
        trial.recreate("leavers", Workload.CUSTOMERS);
        trial.execute("INSERT INTO leavers SELECT * FROM customers WHERE id % 10 = 0");
        Trial.Timing timing = trial.time("DELETE FROM customers WHERE id % 10 = 0");
        trial.expect("SELECT count(*) FROM orders", expected);
        LoadJobs.expectRulesHold(trial);
        trial.recreate("orders", Workload.ORDERS);
        trial.execute("INSERT INTO customers SELECT * FROM leavers");
        return timing;
    }

    /**
     * Times a new rule on a table that has none, and then offers it a row that breaks only that
     * rule.
     */
    static Job.Body addRule(String statement, String badRow) {
        return trial -> {
            trial.recreate("orders", Workload.BARE_ORDERS);
            trial.execute("INSERT INTO orders SELECT * FROM staged");
            Trial.Timing timing = trial.time(statement);
            trial.expectRefused(
                    "INSERT INTO orders SELECT "
                            + badRow
                            + ", price, placed, shipped FROM staged LIMIT 1");
            return timing;
        };
    }
}
