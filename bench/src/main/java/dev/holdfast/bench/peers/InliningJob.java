package dev.holdfast.bench.peers;

import dev.holdfast.bench.data.Workload;

/** Validates one CHECK, written out or through a function of one expression. */
final class InliningJob {
    static final String WRITTEN_OUT = "qty > 0 AND qty * price < 1000000 AND shipped >= placed";
    static final String THROUGH_FUNCTION = "is_sane(qty, price, placed, shipped)";

    /** One pass is too short to tell a fifth more from noise. */
    private static final int PASSES = 10;

    private InliningJob() {}

    /** Validation does little but evaluate the condition, so nothing hides the cost of a call. */
    static Job.Body validate(String condition) {
        return trial -> {
            trial.recreate("orders", Workload.BARE_ORDERS);
            trial.execute(
                    "INSERT INTO orders SELECT * FROM staged",
                    "CREATE OR REPLACE FUNCTION is_sane(qty int, price numeric, placed date, shipped date) RETURNS boolean IMMUTABLE RETURN "
                            + WRITTEN_OUT);
            Trial.Timing timing =
                    trial.time(
                            () -> {
                                for (int pass = 0; pass < PASSES; pass++) {
                                    trial.execute(
                                            "ALTER TABLE orders ADD CHECK (" + condition + ")");
                                }
                            });
            trial.expectRefused(
                    "INSERT INTO orders SELECT id, customer_id, ref, 0, price, placed, shipped FROM staged LIMIT 1");
            return timing;
        };
    }
}
