package dev.holdfast.spark.check;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.parquet.write.ParquetWriter;
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.exec.query.Projector;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.spark.input.Split;
import dev.holdfast.spark.input.SplitBatch;
import dev.holdfast.spark.task.TaskSetup;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * The folder of {@code --output}. Each task writes its good rows under a name of its attempt, and
 * gives the file its place when it is whole, so a task that runs twice leaves one file.
 */
final class ParquetOutput implements Serializable {
    private static final String UNFINISHED = "_temporary";

    private final String folder;
    private final TaskSetup setup;

    /** Fails unless the folder is absent or empty, since its files would pass for this check's. */
    ParquetOutput(String named, TaskSetup setup) throws IOException {
        Path path = new Path(named);
        FileSystem system = path.getFileSystem(setup.hadoop());
        if (system.exists(path) && system.listStatus(path).length > 0) {
            throw SqlState.DUPLICATE_FILE
                    .error("--output names \"" + named + "\", which is not an empty folder")
                    .withHint("Remove it, or name another.");
        }
        this.folder = system.makeQualified(path).toString();
        this.setup = setup;
    }

    void write(GoodRows good, Set<Integer> tables, Dataset<Row> violations) throws IOException {
        good.<Integer>read(tables, (split, context) -> new Part(split, context)).count();
        violations.write().parquet(new Path(folder, "violations").toString());
        FileSystem system = new Path(folder).getFileSystem(setup.hadoop());
        system.delete(new Path(folder, UNFINISHED), true);
        system.create(new Path(folder, "_SUCCESS")).close();
    }

    /** Spark cannot read Parquet's UUID and TIME, so those go as text. */
    private static Expr readableBySpark(ColumnDef column) {
        SqlType type = column.type();
        TypeKind kind = (type.isArray() ? type.element() : type).kind();
        return kind == TypeKind.UUID || kind == TypeKind.TIME
                ? new Expr.Cast(
                        column.reference(),
                        type.isArray() ? SqlType.arrayOf(SqlType.TEXT) : SqlType.TEXT,
                        true)
                : column.reference();
    }

    private final class Part implements GoodRows.Consumer<Integer> {
        private final Path attempt;
        private final Path target;
        private final FileSystem system;
        private final OutputStream out;
        private final ParquetWriter writer;
        private final Projector values;
        private final Batch good;
        private final Arena arena;

        Part(Split split, WriteContext context) {
            TableDef table = context.catalog().table(split.table());
            TaskContext task = TaskContext.get();
            List<Expr> columns =
                    table.columns().stream().map(ParquetOutput::readableBySpark).toList();
            this.attempt = new Path(folder, UNFINISHED + "/attempt-" + task.taskAttemptId());
            this.target =
                    new Path(
                            folder,
                            String.format(
                                    Locale.ROOT,
                                    "good/%s/part-%07d.parquet",
                                    TableNames.fileName(table),
                                    task.partitionId()));
            this.values = new Projector(columns, context);
            this.good = new Batch(table.width());
            this.arena = context.arena();
            try {
                this.system = target.getFileSystem(setup.hadoop());
                this.out = system.create(attempt);
                ByteSource.closeWith(arena, out);
                this.writer =
                        new ParquetWriter(
                                table.columns().stream().map(ColumnDef::name).toList(),
                                columns.stream().map(Expr::type).toList(),
                                out,
                                context);
            } catch (IOException e) {
                throw failed(e);
            }
        }

        @Override
        public void accept(SplitBatch batch, int[] indexes) {
            try {
                if (indexes.length > 0) {
                    writer.add(
                            values.project(
                                    indexes.length == batch.rows().size()
                                            ? batch.rows()
                                            : good.gather(
                                                    batch.rows(), indexes, indexes.length, arena)));
                }
            } catch (IOException e) {
                throw failed(e);
            }
        }

        @Override
        public Iterator<Integer> finish() {
            try {
                writer.finish();
                out.close();
                system.mkdirs(target.getParent());
                if (!system.rename(attempt, target) && !system.exists(target)) {
                    throw new IOException("it could not be moved from " + attempt);
                }
                return Collections.emptyIterator();
            } catch (IOException e) {
                throw failed(e);
            }
        }

        private SqlException failed(IOException cause) {
            return FileErrors.failed("write", target.toString(), cause);
        }
    }
}
