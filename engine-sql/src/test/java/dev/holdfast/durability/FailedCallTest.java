package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.store.Store;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Runs the mixed workload once for each call that it makes on the file system, and fails that call.
 */
class FailedCallTest {
    private static final boolean LONG = Boolean.getBoolean("holdfast.long");

    @Test
    void aFailureOfAnyCallLosesNoCommit() {
        failEachCall(false);
    }

    @Test
    void aDurableCommitThatCannotBeMadeVisibleStopsAllWrites() {
        SimulatedDisk disk = new SimulatedDisk();
        try (Store store = Store.open(disk, Sql.MEMORY)) {
            Transaction transaction = store.transactions().begin(new Interrupts());
            store.structures().createCounter(transaction, 5, 77);
            assertThatThrownBy(
                            () ->
                                    store.commit(
                                            transaction,
                                            true,
                                            () -> {
                                                throw new StackOverflowError();
                                            }))
                    .hasMessageStartingWith("could not complete the commit");
            assertThatThrownBy(store::requireWritable)
                    .hasMessageContaining("accepts no more writes");
        }
        try (Store store = Store.open(disk, Sql.MEMORY)) {
            assertThat(store.structures().counter(5).value()).isEqualTo(77);
        }
    }

    @Test
    void aFullHeapAtTheStartOfARetirementStopsNeitherItNorAClose() {
        AtomicBoolean retired = new AtomicBoolean();
        try (Store store = Store.open(new SimulatedDisk(), Sql.MEMORY)) {
            Transaction transaction = store.transactions().begin(new Interrupts());
            transaction.record(
                    new Change() {
                        @Override
                        public void undo() {
                            throw new AssertionError("it is committed");
                        }

                        @Override
                        public int rowsToPurge() {
                            throw new OutOfMemoryError("Java heap space");
                        }

                        @Override
                        public void retire() {
                            retired.set(true);
                        }
                    });
            store.commit(transaction, true, () -> {});
            store.checkpoint();
        }
        assertThat(retired).isTrue();
    }

    /** The JDK takes heap, stack and direct buffers for its calls, and any of them can run out. */
    @Test
    void anErrorOfTheJvmInAnyCallLosesNoCommit() {
        failEachCall(true);
    }

    private static void failEachCall(boolean byJvm) {
        Run undisturbed = new Run(-1, byJvm);
        undisturbed.check();
        assertThat(undisturbed.done).isEqualTo(MixedWorkload.STEPS.size());
        List<String> calls = undisturbed.calls;
        (LONG ? IntStream.range(0, calls.size()) : sample(calls, byJvm ? 1 : 3))
                .parallel()
                .forEach(call -> new Run(call, byJvm).check());
    }

    /** The first few calls of each kind between each kind of neighbours, and some of the rest. */
    private static IntStream sample(List<String> calls, int few) {
        Map<String, Integer> seen = new HashMap<>();
        IntStream.Builder chosen = IntStream.builder();
        for (int call = 0; call < calls.size(); call++) {
            String setting =
                    calls.subList(Math.max(0, call - 1), Math.min(calls.size(), call + 2))
                            .toString()
                            .replaceAll("\\d", "");
            if (seen.merge(setting, 1, Integer::sum) <= few || call % (48 / few + 1) == 0) {
                chosen.add(call);
            }
        }
        return chosen.build();
    }

    private static final class Run implements SimulatedDisk.Fault {
        private final SimulatedDisk disk = new SimulatedDisk();
        private final List<String> calls = new ArrayList<>();
        private final int doomed;
        private final boolean byJvm;
        private volatile String failed;
        private int done;
        private boolean markerCommitted;

        Run(int doomed, boolean byJvm) {
            this.byJvm = byJvm;
            this.doomed = doomed;
            disk.inject(this);
        }

        @Override
        public synchronized void before(String call, String file) throws IOException {
            calls.add(call + " " + file);
            if (calls.size() == doomed + 1) {
                failed = call + " " + file;
                if (byJvm) {
                    throw new OutOfMemoryError("Direct buffer memory");
                }
                throw new IOException(doomed % 2 == 0 ? SimulatedDisk.FULL : SimulatedDisk.BROKEN);
            }
        }

        void check() {
            try {
                work();
                disk.mend();
                assertThat(disk.openFiles()).isZero();
                reopen();

            } catch (RuntimeException | AssertionError | OutOfMemoryError e) {
                throw new AssertionError(
                        "after failing call "
                                + doomed
                                + " ("
                                + failed
                                + ") in step "
                                + done
                                + ": "
                                + e,
                        e);
            }
        }

        private void work() {
            try (SqlDatabase database = disk.openDatabase(MixedWorkload.MEMORY)) {
                runSteps(database);
                if (failed != null) {
                    tryAnotherCommit(database);
                }
            } catch (SqlException e) {
                requireNamesTheFault(e);
            } catch (OutOfMemoryError e) {
                assertThat(byJvm).as("opening or closing met %s", e).isTrue();
            }
        }

        private void runSteps(SqlDatabase database) {
            try (Sql first = Sql.on(database);
                    Sql second = Sql.on(database)) {
                for (; done < MixedWorkload.STEPS.size() && failed == null; done++) {
                    MixedWorkload.Step step = MixedWorkload.STEPS.get(done);
                    (step.session() == 0 ? first : second).run(step.sql());
                }
            } catch (SqlException e) {
                requireNamesTheFault(e);
            }
        }

        private void tryAnotherCommit(SqlDatabase database) {
            try {
                Sql.on(database).run("CREATE TABLE marker (id int)");
                markerCommitted = true;
                assertThat(failed)
                        .as("a call after whose failure writes went on")
                        .doesNotStartWith("sync");
                assertThat(MixedWorkload.contents(database))
                        .isEqualTo(MixedWorkload.STATES.get(done));
            } catch (SqlException e) {
                assertThat(e.getMessage())
                        .isEqualTo("the database accepts no more writes after an earlier failure");
                assertThat(failed)
                        .as("a call whose failure stopped all writes")
                        .matches("sync.*|read data|write data");
            }
        }

        /** Opens the files as the system shows them, commits once more, and then cuts the power. */
        private void reopen() {
            String shown;
            SimulatedDisk afterCut;
            try (SqlDatabase database = disk.openDatabase(Sql.MEMORY)) {
                shown = MixedWorkload.contents(database);
                Sql.on(database)
                        .run(
                                markerCommitted
                                        ? "INSERT INTO marker VALUES (1)"
                                        : "CREATE TABLE marker (id int); INSERT INTO marker VALUES (1)");
                afterCut = PowerCut.after(disk.history(), PowerCut.Loss.RANDOM, doomed);
            }
            try (SqlDatabase database = afterCut.openDatabase(Sql.MEMORY)) {
                assertThat(MixedWorkload.contents(database)).isEqualTo(shown);
                assertThat(Sql.on(database).rows("SELECT id FROM marker")).containsExactly("1");
                MixedWorkload.requireState(
                        database,
                        markerCommitted ? done : MixedWorkload.acknowledged(done),
                        markerCommitted ? done : Math.min(done + 1, MixedWorkload.STEPS.size()));
            }
        }

        private void requireNamesTheFault(SqlException error) {
            assertThat(failed).as("the call behind %s", error).isNotNull();
            if (!error.getMessage().contains("accepts no more writes")) {
                assertThat(error.state().code())
                        .as("%s", error)
                        .matches(byJvm ? "53200|58030" : doomed % 2 == 0 ? "53100" : "58030");
            }
        }
    }
}
