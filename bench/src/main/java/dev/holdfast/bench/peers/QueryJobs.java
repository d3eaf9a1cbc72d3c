package dev.holdfast.bench.peers;

import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;

/** The jobs that only read. */
final class QueryJobs {
    private static final int REPEATS = 20;

    private QueryJobs() {}

    /** Compares each order with the same customer's order before it. */
    static Trial.Timing lag(Trial trial) throws Exception {
        // Only the first order of each customer has no earlier one.
        long expected = trial.number("SELECT count(*) - count(DISTINCT customer_id) FROM staged");
        return trial.time(
                () ->
                        trial.expect(
                                "SELECT count(step) FROM (SELECT qty - lag(qty) OVER (PARTITION BY customer_id ORDER BY placed, id) AS step FROM staged) steps",
                                expected));
    }

    /** The time is that of one query. PostgreSQL, which has no zone maps, gets an index. */
    static Trial.Timing newest(Trial trial) throws Exception {
        int rows = (int) trial.number("SELECT count(*) FROM staged");
        trial.recreate("events", "(id BIGINT, happened TIMESTAMP, note VARCHAR(20))");
        LocalDateTime first = LocalDateTime.of(2024, 1, 1, 0, 0);
        trial.fill(
                "events",
                rows,
                row ->
                        List.of(
                                (long) row,
                                DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(
                                        first.plusSeconds(row)),
                                "event " + row));
        if (trial.peer == Peer.POSTGRES) {
            trial.execute("CREATE INDEX events_happened ON events (happened)", "ANALYZE events");
        }
        Trial.Timing all =
                trial.time(
                        () -> {
                            for (int i = 0; i < REPEATS; i++) {
                                trial.expect(
                                        "SELECT * FROM events ORDER BY happened DESC LIMIT 3",
                                        rows - 1L);
                            }
                        });
        trial.execute("DROP TABLE events");
        return new Trial.Timing(all.millis() / REPEATS, 0);
    }
}
