package dev.holdfast.bench.peers;

import dev.holdfast.bench.data.Workload;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** Every job, in the order in which they run. */
final class Jobs {
    private static final Set<Peer> EVERY = Job.allBut();
    private static final Set<Peer> WITH_POSTGRES = Set.of(Peer.HOLDFAST, Peer.POSTGRES);

    static final List<Job> ALL =
            List.of(
                    new Job("bare", 1, EVERY, LoadJobs::bare),
                    new Job("load", 10, EVERY, LoadJobs::load),
                    new Job("update", 1, EVERY, ChangeJobs::update),
                    new Job("update-fk", 5, EVERY, ChangeJobs::updateForeignKey),
                    new Job("cascade", 3, Job.allBut(Peer.DUCKDB), ChangeJobs::cascade),
                    new Job("load-first", 4, WITH_POSTGRES, LoadJobs::loadFirst),
                    new Job("csv", 8, Job.allBut(Peer.SQLITE, Peer.H2), LoadJobs::csv),
                    new Job("csv-rejects", 0, Set.of(Peer.HOLDFAST), LoadJobs::csvWithRejects),
                    new Job("parquet", 0, Set.of(Peer.HOLDFAST, Peer.DUCKDB), LoadJobs::parquet),
                    new Job("arrow", 0, Set.of(Peer.HOLDFAST, Peer.DUCKDB), LoadJobs::arrow),
                    new Job(
                            "add-check",
                            8,
                            Job.allBut(Peer.DUCKDB),
                            ChangeJobs.addRule(
                                    "ALTER TABLE orders ADD CONSTRAINT sane CHECK (shipped >= placed AND qty > 0)",
                                    "id, customer_id, ref, 0")),
                    new Job(
                            "add-unique",
                            5,
                            EVERY,
                            ChangeJobs.addRule(
                                    "CREATE UNIQUE INDEX orders_ref ON orders (ref)",
                                    "id, customer_id, ref, qty")),
                    new Job(
                            "add-fk",
                            4,
                            Job.allBut(Peer.DUCKDB, Peer.SQLITE),
                            ChangeJobs.addRule(
                                    "ALTER TABLE orders ADD FOREIGN KEY (customer_id) REFERENCES customers (id)",
                                    "id, -1, ref, qty")),
                    new Job("row", 3, EVERY, RowJobs::rows),
                    new Job(
                            "key-sequential",
                            0,
                            EVERY,
                            LoadJobs.keyed(
                                    "sequential_keys",
                                    "id BIGINT",
                                    "id",
                                    number -> List.of((long) number))),
                    new Job(
                            "key-uuid",
                            0,
                            EVERY,
                            LoadJobs.keyed(
                                    "uuid_keys",
                                    "id UUID",
                                    "id",
                                    number ->
                                            List.of(
                                                    new UUID(
                                                            Workload.key(number)
                                                                    * 0x9E3779B97F4A7C15L,
                                                            number)))),
                    new Job(
                            "key-composite",
                            0,
                            EVERY,
                            LoadJobs.keyed(
                                    "composite_keys",
                                    "a BIGINT, b INT",
                                    "a, b",
                                    number -> List.of(Workload.key(number / 4), number % 4))),
                    new Job("bookings-tenth", 5, WITH_POSTGRES, LoadJobs.bookings(10)),
                    new Job("bookings", 5, WITH_POSTGRES, LoadJobs.bookings(1)),
                    new Job("assertion", 10, WITH_POSTGRES, AssertionJob::load),
                    new Job("trigger", 3, WITH_POSTGRES, TriggerJob::load),
                    new Job(
                            "check-written",
                            0,
                            Set.of(Peer.HOLDFAST),
                            InliningJob.validate(InliningJob.WRITTEN_OUT)),
                    new Job(
                            "check-function",
                            0,
                            Set.of(Peer.HOLDFAST),
                            InliningJob.validate(InliningJob.THROUGH_FUNCTION)),
                    new Job("lag", 0.5, Job.allBut(Peer.H2), QueryJobs::lag),
                    new Job("newest", 0.2, Job.allBut(Peer.SQLITE, Peer.H2), QueryJobs::newest),
                    new Job("commits-1", 0, Job.allBut(Peer.H2), RowJobs.commits(1)),
                    new Job("commits-2", 0, Job.allBut(Peer.H2), RowJobs.commits(2)),
                    new Job("commits-4", 0, Job.allBut(Peer.H2), RowJobs.commits(4)),
                    new Job("start", 0, Set.of(Peer.HOLDFAST, Peer.H2), FirstRefusal::time),
                    new Job("pgjdbc-listen", 3, WITH_POSTGRES, ListenerJobs::listen),
                    new Job("pgjdbc-serve", 3, WITH_POSTGRES, ListenerJobs::serve),
                    new Job("pgjdbc-row", 1, WITH_POSTGRES, ListenerJobs::rows),
                    new Job("pgjdbc-copy", 8, WITH_POSTGRES, ListenerJobs::copy));

    private Jobs() {}

    /** The jobs with these names, or all of them if there are no names. */
    static List<Job> named(List<String> names) {
        List<String> known = ALL.stream().map(Job::name).toList();
        if (!known.containsAll(names)) {
            throw new IllegalArgumentException("the jobs are " + known);
        }
        return ALL.stream().filter(job -> names.isEmpty() || names.contains(job.name())).toList();
    }
}
