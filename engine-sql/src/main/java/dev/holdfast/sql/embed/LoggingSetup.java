package dev.holdfast.sql.embed;

import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import org.slf4j.LoggerFactory;
import org.slf4j.spi.SLF4JServiceProvider;

/**
 * Arrow and Chronicle ask SLF4J for loggers, and SLF4J prints a warning if the program has no
 * provider. Such a program did not ask for logging, so we start SLF4J with its warnings off. A
 * program that has a provider, or has set SLF4J's verbosity, is left alone.
 */
final class LoggingSetup {
    private static final String VERBOSITY = "slf4j.internal.verbosity";

    private static boolean done;

    private LoggingSetup() {}

    static synchronized void ensure() {
        if (!done
                && System.getProperty(VERBOSITY) == null
                && System.getProperty("slf4j.provider") == null
                && lacksProvider()) {
            System.setProperty(VERBOSITY, "ERROR");
            try {
                LoggerFactory.getILoggerFactory();
            } finally {
                System.clearProperty(VERBOSITY);
            }
        }
        done = true;
    }

    private static boolean lacksProvider() {
        try {
            return !ServiceLoader.load(
                            SLF4JServiceProvider.class, LoggerFactory.class.getClassLoader())
                    .iterator()
                    .hasNext();
        } catch (NoClassDefFoundError | ServiceConfigurationError e) {
            // The program has SLF4J 1, or a broken provider that it should hear about.
            return false;
        }
    }
}
