package dev.holdfast.spark.cli;

import dev.holdfast.cli.command.Subcommand;
import dev.holdfast.cli.load.CheckCommand;
import dev.holdfast.spark.check.DistributedCheck;
import dev.holdfast.spark.check.FileEngine;
import dev.holdfast.sql.load.CheckEngine;
import dev.holdfast.sql.session.SqlDatabase;
import java.util.function.Supplier;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** {@code holdfast check}, on Spark. */
@CommandLine.Command(
        name = "check",
        customSynopsis = "spark-submit holdfast-spark.jar check SCHEMA.sql PATH... [OPTIONS]",
        exitCodeOnExecutionException = Subcommand.WRONG_CALL)
final class SparkCheckCommand extends CheckCommand {
    @CommandLine.Option(
            names = "--output",
            paramLabel = "PATH",
            order = 0,
            description = "Write the good rows and the violations here, as Parquet.")
    private @Nullable String output;

    private final Supplier<SparkSession> spark;

    SparkCheckCommand(Supplier<SparkSession> spark) {
        this.spark = spark;
    }

    @Override
    protected CheckEngine engine(long budget) {
        // The default budget is that of a process with one check to itself.
        long taskMemory =
                budget == SqlDatabase.defaultMemoryBudget()
                        ? DistributedCheck.DEFAULT_TASK_MEMORY
                        : budget;
        return new FileEngine(spark.get(), taskMemory, output);
    }
}
