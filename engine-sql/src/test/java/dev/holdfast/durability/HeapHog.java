package dev.holdfast.durability;

import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;

/**
 * A child process whose own code keeps the heap full for a while. It prints "synced" once an
 * asynchronous commit after that has reached the disk.
 */
public final class HeapHog {
    private static Object[] hoard;

    private HeapHog() {}

    public static void main(String[] arguments) throws InterruptedException {
        SimulatedDisk disk = new SimulatedDisk();
        try (SqlDatabase database = disk.openDatabase(Sql.MEMORY)) {
            Sql sql = Sql.on(database);
            sql.run("CREATE TABLE t (n int); SET synchronous_commit = off");
            Thread.sleep(500);
            fillHeap();
            Thread.sleep(500);
            hoard = null;
            sql.run("INSERT INTO t VALUES (1)");
            for (int attempt = 0; attempt < 100; attempt++) {
                Thread.sleep(100);
                try (SqlDatabase afterCut =
                        PowerCut.after(disk.history(), PowerCut.Loss.ALL, 0)
                                .openDatabase(Sql.MEMORY)) {
                    if (Sql.on(afterCut).row("SELECT count(*) FROM t").equals("1")) {
                        System.out.println("synced");
                        return;
                    }
                }
            }
        }
    }

    private static void fillHeap() {
        for (int size = 1 << 16; size > 0; size /= 16) {
            try {
                while (true) {
                    Object[] more = new Object[size];
                    more[0] = hoard;
                    hoard = more;
                }
            } catch (OutOfMemoryError full) {
                // Smaller pieces may still fit.
            }
        }
    }
}
