package dev.holdfast.spark.task;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.Times;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.load.files.ReadOptions;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.spark.shuffle.Cluster;
import dev.holdfast.spark.shuffle.TaskFailure;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.load.FileLoad;
import dev.holdfast.sql.load.LoadRun;
import dev.holdfast.sql.load.TemporaryFiles;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;

/** All that a task needs to read and judge rows as the driver's session would. */
public final class TaskSetup implements Serializable {
    /** The database's files, each as its name and its content. */
    private final Broadcast<byte[][]> database;

    private final Map<String, String> settings;
    private final long time = Times.timestamp(Instant.now());
    private final long memory;
    private final FileOptions options;
    private final Broadcast<SerializableConfiguration> hadoop;
    private final Set<String> unfitDefaults;

    /**
     * @param memory the budget of each task
     * @param unfitDefaults by {@link #defaultName}, those that no task can compute
     */
    public TaskSetup(
            Cluster cluster,
            SqlSession session,
            LoadRun run,
            boolean withFields,
            long memory,
            Set<String> unfitDefaults)
            throws IOException {
        Path copy = run.temporary().directory();
        session.database().backup(copy);
        List<byte[]> files = new ArrayList<>();
        try (Stream<Path> paths = Files.list(copy)) {
            for (Path file : paths.toList()) {
                files.add(file.getFileName().toString().getBytes(StandardCharsets.UTF_8));
                files.add(Files.readAllBytes(file));
            }
        }
        this.database = cluster.broadcast(files.toArray(byte[][]::new));
        this.settings = Map.copyOf(session.settings().texts());
        this.memory = memory;
        this.options = FileOptions.of(run.form(), run.format(), withFields);
        this.hadoop =
                cluster.broadcast(
                        new SerializableConfiguration(
                                cluster.spark().sessionState().newHadoopConf()));
        this.unfitDefaults = Set.copyOf(unfitDefaults);
    }

    public static String defaultName(TableDef table, ColumnDef column) {
        return table.oid() + " " + column.id();
    }

    public boolean canComputeDefault(TableDef table, ColumnDef column) {
        return !unfitDefaults.contains(defaultName(table, column));
    }

    public ReadOptions readOptions() {
        return options.toReadOptions();
    }

    public Configuration hadoop() {
        return hadoop.value().value();
    }

    /**
     * Runs a task's work as a statement in a copy of the database. When it returns, the copy is
     * gone, with all the memory that it took.
     *
     * @throws TaskFailure for an error of the engine
     */
    public <T> T run(Function<WriteContext, T> work) {
        try (TemporaryFiles temporary = new TemporaryFiles(InputStream.nullInputStream());
                SqlDatabase copy = SqlDatabase.scratch(restore(temporary.directory()), memory);
                SqlSession session = copy.connect()) {
            session.imitate(settings, time);
            FileLoad.execute(session, new TransactionSyntax.Begin(List.of()));
            return inStatement(session, work);
        } catch (IOException e) {
            throw new TaskFailure(
                    FileErrors.failed(
                            "copy the schema to", System.getProperty("java.io.tmpdir"), e));
        } catch (SqlException e) {
            throw new TaskFailure(e);
        }
    }

    /** Runs work as a statement, and undoes whatever it stores. */
    public static <T> T inStatement(SqlSession session, Function<WriteContext, T> work) {
        List<T> result = new ArrayList<>();
        session.execute(
                binding ->
                        context -> {
                            Transaction.Savepoint start = context.transaction().savepoint();
                            result.add(work.apply(context));
                            context.transaction().rollbackTo(start);
                            return Result.of("CHECK");
                        });
        return result.get(result.size() - 1);
    }

    private Path restore(Path directory) throws IOException {
        byte[][] files = database.value();
        for (int i = 0; i < files.length; i += 2) {
            Files.write(
                    directory.resolve(new String(files[i], StandardCharsets.UTF_8)), files[i + 1]);
        }
        return directory;
    }
}
