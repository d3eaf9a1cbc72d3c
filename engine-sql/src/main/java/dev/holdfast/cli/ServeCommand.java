package dev.holdfast.cli;

import dev.holdfast.cli.command.DatabaseArgument;
import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.sql.protocol.Listener;
import dev.holdfast.sql.session.SqlDatabase;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import picocli.CommandLine;

/** {@code holdfast serve}. */
@CommandLine.Command(
        name = "serve",
        description = {
            "Let PostgreSQL's drivers and tools on this machine connect.",
            "It prints the URLs once it listens, and runs until it is interrupted. DB may be :memory:. The password is that in HOLDFAST_PASSWORD, or else a random one, which the URLs include."
        },
        footer = {"", "Example:", "  holdfast serve :memory: --port 5433"})
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ServeCommand extends Subcommand {
    private static final int LAST_PORT = 65_535;

    @CommandLine.Mixin private DatabaseArgument database;

    @CommandLine.Option(
            names = "--port",
            paramLabel = "N",
            description = "The port on 127.0.0.1. The default is any that is free.")
    private int port;

    @CommandLine.Option(
            names = "--file-access",
            description = "Let SQL read and write the files that it names, as COPY can.")
    private boolean fileAccess;

    @Override
    protected int call() {
        if (port < 0 || port > LAST_PORT) {
            throw wrongCall("--port must be between 0 and " + LAST_PORT + ", not " + port);
        }
        Listener.Options options = Listener.Options.of(port, fileAccess, database.budgetInMemory());
        CountDownLatch signalled = new CountDownLatch(1);
        Semaphore closed = new Semaphore(0);
        // The JVM halts when its hooks have ended, so this one waits for the database to close.
        Thread hook =
                new Thread(
                        () -> {
                            signalled.countDown();
                            closed.acquireUninterruptibly();
                        },
                        "holdfast-interrupt");
        try (SqlDatabase opened = database.open();
                Listener listener = Listener.start(opened, options)) {
            Runtime.getRuntime().addShutdownHook(hook);
            console().println(listener.jdbcUrl(options.password().isRandom()));
            console().println(listener.url(options.password().isRandom()));
            console().flush();
            signalled.await();
        } catch (InterruptedException e) {
            Runtime.getRuntime().removeShutdownHook(hook);
        } finally {
            closed.release();
        }
        return OK;
    }
}
