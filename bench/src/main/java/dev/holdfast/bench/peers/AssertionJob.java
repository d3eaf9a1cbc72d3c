package dev.holdfast.bench.peers;

import dev.holdfast.bench.data.Workload;
import java.util.List;

/**
 * Loads a ledger in which each transfer must sum to zero. PostgreSQL has no assertions, so it uses
 * a constraint trigger.
 */
final class AssertionJob {
    private static final String ASSERTION =
            "CREATE ASSERTION balanced CHECK (NOT EXISTS (SELECT FROM entry GROUP BY transfer HAVING sum(cents) <> 0))";
    private static final String TRIGGER =
            """
            CREATE INDEX ON entry (transfer);
            CREATE OR REPLACE FUNCTION balanced() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN
                IF (SELECT sum(cents) FROM entry WHERE transfer = NEW.transfer) <> 0 THEN
                    RAISE check_violation;
                END IF;
                RETURN NULL;
            END $$;
            CREATE CONSTRAINT TRIGGER balanced AFTER INSERT OR UPDATE ON entry FOR EACH ROW EXECUTE FUNCTION balanced()""";

    private AssertionJob() {}

    static Trial.Timing load(Trial trial) throws Exception {
        int count = trial.workload.orders() / 2 * 2;
        trial.recreate("delivery", "(transfer BIGINT, cents INT)");
        trial.fill(
                "delivery",
                count,
                number -> List.of(Workload.key(number / 2), number % 2 == 0 ? 500 : -500));
        trial.recreate("entry", "(transfer BIGINT NOT NULL, cents INT NOT NULL)");
        trial.execute(trial.peer == Peer.HOLDFAST ? ASSERTION : TRIGGER);
        Trial.Timing timing = trial.time("INSERT INTO entry SELECT * FROM delivery");
        trial.expect("SELECT count(*) FROM entry", count);
        trial.expectRefused("INSERT INTO entry VALUES (-1, 1)");
        trial.execute("DROP TABLE entry, delivery CASCADE");
        return timing;
    }
}
