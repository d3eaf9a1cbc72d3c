package dev.holdfast.bench.peers;

import dev.holdfast.bench.data.Workload;
import java.util.List;

/** Loads rows under a BEFORE trigger in PL/pgSQL that sets a column. */
final class TriggerJob {
    private static final String TRIGGER =
            """
            CREATE OR REPLACE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN
                NEW.updated_at := now();
                RETURN NEW;
            END $$;
            CREATE TRIGGER touch BEFORE INSERT ON stamped FOR EACH ROW EXECUTE FUNCTION touch()""";

    private TriggerJob() {}

    static Trial.Timing load(Trial trial) throws Exception {
        int count = trial.workload.orders();
        trial.recreate("unstamped", "(id BIGINT, cents INT)");
        trial.fill("unstamped", count, number -> List.of(Workload.key(number), number % 1000));
        trial.recreate(
                "stamped",
                "(id BIGINT PRIMARY KEY, cents INT NOT NULL, updated_at TIMESTAMPTZ NOT NULL)");
        trial.execute(TRIGGER);
        Trial.Timing timing = trial.time("INSERT INTO stamped (id, cents) SELECT * FROM unstamped");
        trial.expect("SELECT count(updated_at) FROM stamped", count);
        trial.execute("DROP TABLE stamped, unstamped CASCADE");
        return timing;
    }
}
