package dev.holdfast.spark.check;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.load.delivery.Delivery;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.exec.load.delivery.TableFiles;
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.spark.input.CheckInput;
import dev.holdfast.spark.shuffle.Cluster;
import dev.holdfast.sql.load.CheckEngine;
import dev.holdfast.sql.load.LoadRun;
import dev.holdfast.sql.load.RejectsOutput;
import dev.holdfast.sql.load.TemporaryFiles;
import dev.holdfast.sql.session.SqlSession;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** Checks DataFrames, for the API. The arguments of its check are the names of their tables. */
public final class FrameEngine implements CheckEngine, AutoCloseable {
    private final String schema;
    private final Map<String, Dataset<Row>> frames;
    private final Map<String, Integer> oids = new HashMap<>();
    private final Cluster cluster;
    private @Nullable DistributedCheck check;

    /** {@code schema} is the text of the script, and there is at least one DataFrame. */
    public FrameEngine(String schema, Map<String, Dataset<Row>> frames) {
        this.schema = schema;
        this.frames = new TreeMap<>(frames);
        this.cluster = new Cluster(frames.values().iterator().next().sparkSession());
    }

    @Override
    public String fetchSchema(String source, TemporaryFiles temporary) throws IOException {
        return Files.writeString(temporary.directory().resolve(source), schema).toString();
    }

    @Override
    public void add(String argument, LoadRun run) {
        // There are no files to find.
    }

    @Override
    public List<TableFiles> assign(Delivery delivery, TableNames tables, Consumer<Notice> notices) {
        List<TableFiles> assigned = new ArrayList<>();
        for (String name : frames.keySet()) {
            TableDef table = tables.require(name);
            if (oids.containsValue(table.oid())) {
                throw SqlState.DUPLICATE_TABLE
                        .error(
                                "there is more than one DataFrame for table \""
                                        + TableNames.label(table)
                                        + "\"")
                        .withHint("Give their union.");
            }
            oids.put(name, table.oid());
            assigned.add(CheckInput.asFiles(table));
        }
        return assigned;
    }

    @Override
    public boolean copiesDatabase() {
        return true;
    }

    @Override
    public void judge(
            SqlSession session,
            List<TableFiles> tables,
            LoadRun run,
            @Nullable RejectsOutput rejects) {
        Map<Integer, Dataset<Row>> byOid = new HashMap<>();
        frames.forEach((name, frame) -> byOid.put(oids.get(name), frame));
        check =
                DistributedCheck.run(
                        cluster,
                        session,
                        tables,
                        byOid,
                        run,
                        null,
                        DistributedCheck.DEFAULT_TASK_MEMORY,
                        null);
    }

    /** These two are for after the check. */
    public Dataset<Row> violations() {
        return Objects.requireNonNull(check).violations();
    }

    public Dataset<Row> goodRows(String table) {
        Dataset<Row> frame = frames.get(table);
        if (frame == null) {
            throw new IllegalArgumentException(
                    "no DataFrame was given for \""
                            + table
                            + "\", only for "
                            + String.join(", ", frames.keySet()));
        }
        return Objects.requireNonNull(check)
                .goodRows(Objects.requireNonNull(oids.get(table)), frame);
    }

    @Override
    public void close() {
        cluster.close();
    }
}
