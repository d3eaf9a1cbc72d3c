package dev.holdfast.bench.peers;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One engine's database in a directory, with an ample cache and durable commits. */
final class Site implements AutoCloseable {
    final Peer peer;
    private final Path directory;
    private final @Nullable EmbeddedPostgres server;

    Site(Peer peer, Path directory) throws IOException {
        this.peer = peer;
        this.directory = Files.createDirectories(directory);
        this.server =
                peer != Peer.POSTGRES
                        ? null
                        : EmbeddedPostgres.builder()
                                .setDataDirectory(directory.resolve("db"))
                                .setLocaleConfig("locale", "C")
                                .setServerConfig("fsync", "on")
                                .setServerConfig("synchronous_commit", "on")
                                .setServerConfig("shared_buffers", "2GB")
                                .setServerConfig("maintenance_work_mem", "1GB")
                                .setServerConfig("work_mem", "256MB")
                                .setServerConfig("max_wal_size", "16GB")
                                .setServerConfig("wal_level", "minimal")
                                .setServerConfig("max_wal_senders", "0")
                                .setServerConfig("autovacuum", "off")
                                .start();
    }

    String url() {
        Path database = directory.resolve("db");
        return switch (peer) {
            case HOLDFAST -> "jdbc:holdfast:" + database;
            case DUCKDB -> "jdbc:duckdb:" + database;
            case POSTGRES -> Objects.requireNonNull(server).getJdbcUrl("postgres", "postgres");
            case SQLITE ->
                    "jdbc:sqlite:"
                            + database
                            + "?foreign_keys=true&synchronous=FULL&cache_size=-2000000&temp_store=MEMORY&busy_timeout=600000";
            case H2 -> "jdbc:h2:" + database + ";CACHE_SIZE=2000000;LOCK_TIMEOUT=600000";
        };
    }

    Connection connect() throws SQLException {
        return DriverManager.getConnection(url());
    }

    @Override
    public void close() throws IOException {
        if (server != null) {
            server.close();
        }
        Scratch.delete(directory);
    }
}
