package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KillTest {
    private static final int ROUNDS =
            3
                    * (Boolean.getBoolean("holdfast.long")
                            ? Integer.getInteger("holdfast.longFactor", 20)
                            : 1);

    @TempDir Path directory;

    /** The last transaction of each account that is known to have committed. */
    private final int[] acknowledged = new int[TransferLoop.WRITERS + 1];

    @Test
    void aKilledProcessLosesNoAcknowledgedCommit() throws IOException, InterruptedException {
        try (SqlDatabase database = SqlDatabase.open(directory, Sql.MEMORY)) {
            TransferLoop.create(Sql.on(database));
        }
        Random random = new Random(4);
        for (int round = 0; round < ROUNDS; round++) {
            runAndKill(10 + random.nextInt(60), random.nextInt(5_000_000));
            try (SqlDatabase database = SqlDatabase.open(directory, Sql.MEMORY)) {
                for (int account = 1; account <= TransferLoop.WRITERS; account++) {
                    acknowledged[account] =
                            TransferLoop.requireWhole(
                                    Sql.on(database), account, acknowledged[account]);
                }
                assertThat(database.verify().problems()).isEmpty();
            }
        }
    }

    private void runAndKill(int commits, long nanosLater) throws IOException, InterruptedException {
        Process child =
                ChildJvm.start(
                        ChildJvm.command(TransferLoop.class, "-Xmx256m", directory.toString()));
        try (BufferedReader output = child.inputReader(StandardCharsets.UTF_8)) {
            for (int i = 0; i < commits; i++) {
                note(output.readLine());
            }
            assertThatThrownBy(() -> SqlDatabase.open(directory, Sql.MEMORY))
                    .hasMessageEndingWith("is in use by another process");
            LockSupport.parkNanos(nanosLater);
            // Unlike the process's own method, this leaves the rest of the output to be read.
            child.toHandle().destroyForcibly();
            output.lines().forEach(this::note);
        } finally {
            child.destroyForcibly().waitFor();
        }
    }

    private void note(String line) {
        assertThat(line).as("the child's output").matches("\\d+ \\d+");
        acknowledged[Integer.parseInt(line.substring(0, line.indexOf(' ')))] =
                Integer.parseInt(line.substring(line.indexOf(' ') + 1));
    }
}
