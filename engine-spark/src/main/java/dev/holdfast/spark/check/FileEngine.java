package dev.holdfast.spark.check;

import dev.holdfast.exec.load.delivery.Delivery;
import dev.holdfast.exec.load.delivery.TableFiles;
import dev.holdfast.spark.input.HadoopEntry;
import dev.holdfast.spark.shuffle.Cluster;
import dev.holdfast.sql.load.CheckEngine;
import dev.holdfast.sql.load.LoadRun;
import dev.holdfast.sql.load.RejectsOutput;
import dev.holdfast.sql.load.TemporaryFiles;
import dev.holdfast.sql.session.SqlSession;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** Checks files on Spark, for the command line. */
public final class FileEngine implements CheckEngine {
    private final SparkSession spark;
    private final Configuration hadoop;
    private final long taskMemory;
    private final @Nullable String output;

    /**
     * {@code output} is the folder for the good rows and the violations, if they are to be written.
     */
    public FileEngine(SparkSession spark, long taskMemory, @Nullable String output) {
        this.spark = spark;
        this.hadoop = spark.sessionState().newHadoopConf();
        this.taskMemory = taskMemory;
        this.output = output;
    }

    /** Without a scheme, it is a file of the driver's machine. */
    @Override
    public String fetchSchema(String source, TemporaryFiles files) {
        return HadoopEntry.hasScheme(source)
                ? HadoopEntry.find(source, hadoop, files).get(0).localPath().toString()
                : source;
    }

    @Override
    public void add(String argument, LoadRun run) {
        Delivery.split(
                argument,
                (table, path) -> {
                    if (HadoopEntry.isNeededFor(path, hadoop)) {
                        HadoopEntry.find(path, hadoop, run.temporary())
                                .forEach(entry -> run.delivery().add(table, entry));
                    } else {
                        run.delivery().add(table, path);
                    }
                });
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
        run.interrupts().check();
        try (Cluster cluster = new Cluster(spark)) {
            DistributedCheck.run(
                    cluster, session, tables, Map.of(), run, rejects, taskMemory, output);
        }
    }
}
