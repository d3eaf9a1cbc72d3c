package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.core.page.Root;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PowerCutTest {
    private static final boolean LONG = Boolean.getBoolean("holdfast.long");
    private static final int ROUNDS = LONG ? Integer.getInteger("holdfast.longFactor", 20) : 1;

    private static List<DiskEvent> history;

    /** The length of the history as each step returned. */
    private static final List<Integer> stepEnds = new ArrayList<>();

    @BeforeAll
    static void runWorkload() {
        SimulatedDisk disk = new SimulatedDisk();
        try (SqlDatabase database = disk.openDatabase(MixedWorkload.MEMORY)) {
            List<Sql> sessions = List.of(Sql.on(database), Sql.on(database));
            for (MixedWorkload.Step step : MixedWorkload.STEPS) {
                sessions.get(step.session()).run(step.sql());
                stepEnds.add(disk.position());
            }
        }
        history = disk.history();
    }

    @Test
    void theBulkLoadIsEvictedAndThenCommittedByACheckpoint() {
        int commit = MixedWorkload.STEPS.indexOf(new MixedWorkload.Step(0, "COMMIT", true));
        assertThat(history.subList(stepEnds.get(commit - 5), stepEnds.get(commit - 1)))
                .anyMatch(DiskEvent.Write.class::isInstance);
        assertThat(history.subList(stepEnds.get(commit - 1), stepEnds.get(commit)))
                .anyMatch(event -> isSyncOf("data", event));
    }

    @Test
    void aCutAtAnyWriteOrSyncLeavesAnAllowedCommit() {
        for (int end = 0; end <= history.size(); end++) {
            for (int round = 0; round < ROUNDS; round++) {
                cut(history.subList(0, end), end, PowerCut.Loss.RANDOM, end + 100_000L * round);
            }
        }
    }

    @Test
    void aCutAroundAnySyncThatKeepsNothingOrOnlyTheLastWriteLeavesAnAllowedCommit() {
        cutAroundSyncs(history);
    }

    /**
     * The first crash is a kill, so that the recovery also answers for what the dead process had
     * not synced, or a cut.
     */
    @Test
    void aCutDuringRecoveryLeavesAnAllowedCommit() {
        for (int step :
                LONG ? IntStream.range(1, stepEnds.size()).toArray() : new int[] {0, 11, 22}) {
            int end = stepEnds.get(step) - 1;
            List<DiskEvent> first = history.subList(0, end);
            SimulatedDisk disk =
                    step % 3 != 0
                            ? PowerCut.after(first, PowerCut.Loss.RANDOM, step)
                            : new SimulatedDisk(first);
            int start = disk.position();
            disk.openDatabase(MixedWorkload.MEMORY).close();
            List<DiskEvent> both = disk.history();
            assertThat(both.size()).isGreaterThan(start);
            for (int second = start + 1; second <= both.size(); second++) {
                cut(both.subList(0, second), end, PowerCut.Loss.RANDOM, second);
            }
        }
    }

    @Test
    void whatRecoveryHasShownIsDurable() {
        int end = stepEnds.get(1) - 1;
        SimulatedDisk killed = new SimulatedDisk(history.subList(0, end));
        try (SqlDatabase shown = killed.openDatabase(Sql.MEMORY);
                SqlDatabase later =
                        PowerCut.after(killed.history(), PowerCut.Loss.ALL, 0)
                                .openDatabase(Sql.MEMORY)) {
            assertThat(MixedWorkload.contents(later))
                    .isEqualTo(MixedWorkload.contents(shown))
                    .isEqualTo(MixedWorkload.STATES.get(2));
        }
    }

    enum DroppedSync {
        OF_THE_LOG,
        OF_THE_DIRECTORY,
        OF_PAGES_BEFORE_THE_ROOT,
        OF_THE_ROOT
    }

    @ParameterizedTest
    @EnumSource
    void theCutsFindASyncThatIsLeftOut(DroppedSync dropped) {
        List<DiskEvent> careless = new ArrayList<>(history);
        for (int i = stepEnds.get(0); i < history.size(); i++) {
            DiskEvent event = history.get(i);
            boolean afterRoot =
                    history.get(i - 1) instanceof DiskEvent.Write write
                            && write.offset() == Root.offset(0);
            boolean drops =
                    switch (dropped) {
                        case OF_THE_LOG -> isSyncOf("log", event);
                        case OF_THE_DIRECTORY -> event instanceof DiskEvent.SyncDirectory;
                        case OF_PAGES_BEFORE_THE_ROOT -> isSyncOf("data", event) && !afterRoot;
                        case OF_THE_ROOT -> isSyncOf("data", event) && afterRoot;
                    };
            if (drops) {
                careless.set(i, new DiskEvent.Sync(Integer.MAX_VALUE, "no file", false));
            }
        }
        assertThat(careless).isNotEqualTo(history);
        assertThatThrownBy(() -> cutAroundSyncs(careless)).hasMessageStartingWith("after a cut");
    }

    private static void cutAroundSyncs(List<DiskEvent> events) {
        for (int end = 1; end < events.size(); end++) {
            if (isSync(events.get(end))) {
                cut(events.subList(0, end), end, PowerCut.Loss.ALL_BUT_THE_LAST, 0);
            }
            if (stepEnds.contains(end)) {
                cut(events.subList(0, end), end, PowerCut.Loss.ALL, 0);
            }
        }
    }

    /** {@code reached} is how far the workload had come in its own history. */
    private static void cut(List<DiskEvent> events, int reached, PowerCut.Loss loss, long seed) {
        int done = (int) stepEnds.stream().filter(end -> end <= reached).count();
        SimulatedDisk disk = PowerCut.after(events, loss, seed);
        try (SqlDatabase database = disk.openDatabase(Sql.MEMORY)) {
            MixedWorkload.requireState(
                    database,
                    MixedWorkload.acknowledged(done),
                    Math.min(done + 1, stepEnds.size()));
            if (done >= 4) {
                // An identity that had been set back would break the primary key.
                Sql.on(database).run("INSERT INTO child (parent) VALUES (1)");
            }
        } catch (RuntimeException | AssertionError e) {
            throw new AssertionError(
                    "after a cut at event "
                            + events.size()
                            + " in step "
                            + done
                            + ", losing "
                            + loss
                            + " with seed "
                            + seed
                            + ": "
                            + e,
                    e);
        }
        assertThat(disk.openFiles()).isZero();
    }

    private static boolean isSync(DiskEvent event) {
        return event instanceof DiskEvent.Sync || event instanceof DiskEvent.SyncDirectory;
    }

    private static boolean isSyncOf(String prefix, DiskEvent event) {
        return event instanceof DiskEvent.Sync sync && sync.name().startsWith(prefix);
    }
}
