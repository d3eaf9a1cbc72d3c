package dev.holdfast.core.memory;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import net.openhft.chronicle.bytes.BytesStore;
import net.openhft.chronicle.core.io.BackgroundResourceReleaser;
import net.openhft.chronicle.core.shutdown.PriorityHook;

/**
 * Starts Chronicle so that it leaves the program as it was. By default it would load a stray {@code
 * system.properties} file into the system properties, start a thread, add a shutdown hook, and log
 * a warning about mapped buffers, which we never use. It reads its settings once, so they are set
 * only for that moment. Those that the program has set itself stay.
 */
final class ChronicleSetup {
    private static final Map<String, String> SETTINGS =
            Map.of(
                    "system.properties",
                    "dev/holdfast/absent.properties",
                    "background.releaser",
                    "false",
                    "background.releaser.thread",
                    "false");

    private static final String CLEANER =
            "net.openhft.chronicle.core.internal.cleaner.ReflectionBasedByteBufferCleanerService";

    private ChronicleSetup() {}

    static void start() {
        List<String> added = new ArrayList<>();
        for (Map.Entry<String, String> setting : SETTINGS.entrySet()) {
            if (System.getProperties().putIfAbsent(setting.getKey(), setting.getValue()) == null) {
                added.add(setting.getKey());
            }
        }
        boolean hooked = PriorityHook.getRegisteredHook() != null;
        Logger cleanerLog = Logger.getLogger(CLEANER);
        Level level = cleanerLog.getLevel();
        cleanerLog.setLevel(Level.OFF);
        try {
            BytesStore.lazyNativeBytesStoreWithFixedCapacity(Long.BYTES).releaseLast();
            BackgroundResourceReleaser.releasePendingResources();
            if (!hooked) {
                // It would only wait for the thread that was not started, and keep the class loader
                // alive.
                PriorityHook.clear();
            }
        } finally {
            cleanerLog.setLevel(level);
            for (String name : added) {
                System.clearProperty(name);
            }
        }
    }
}
