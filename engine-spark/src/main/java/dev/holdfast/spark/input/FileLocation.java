package dev.holdfast.spark.input;

import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.DivisibleReader;
import dev.holdfast.exec.io.FilePart;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.codec.Compression;
import dev.holdfast.exec.io.format.FileFormat;
import dev.holdfast.exec.load.delivery.FolderValue;
import dev.holdfast.exec.load.delivery.TableFile;
import dev.holdfast.exec.load.files.ReadOptions;
import dev.holdfast.exec.load.files.SingleFileScan;
import dev.holdfast.spark.shuffle.Cluster;
import dev.holdfast.spark.task.TaskSetup;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkFiles;
import org.jspecify.annotations.Nullable;

/**
 * A {@link TableFile} as any executor can find it.
 *
 * @param partitionOid that of the partition which it is named after, or 0
 */
record FileLocation(
        Kind kind,
        String address,
        String name,
        @Nullable String sheet,
        long size,
        List<FolderValue> folderValues,
        int partitionOid)
        implements Serializable {
    enum Kind {
        /** At the same path on every machine. */
        SHARED,
        HADOOP,
        /** Spark hands out the driver's copy of a pipe, or of a file from an archive. */
        SHIPPED
    }

    static FileLocation of(TableFile file, Cluster cluster, Configuration hadoop) {
        if (file.declared() != null) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("a data package is not supported on Spark")
                    .withHint("Give the schema as SQL, and the form of the files as options.");
        }
        Kind kind = Kind.SHARED;
        String address = file.path().toAbsolutePath().toString();
        if (!file.path().equals(Path.of(file.name()))) {
            cluster.context().addFile(address);
            kind = Kind.SHIPPED;
            address = file.path().getFileName().toString();
        } else if (HadoopEntry.isNeededFor(file.name(), hadoop)) {
            try {
                org.apache.hadoop.fs.Path path = new org.apache.hadoop.fs.Path(file.name());
                kind = Kind.HADOOP;
                address = path.getFileSystem(hadoop).makeQualified(path).toString();
            } catch (IOException e) {
                throw FileErrors.failed("read", file.name(), e);
            }
        }
        return new FileLocation(
                kind,
                address,
                file.name(),
                file.sheet(),
                file.size(),
                List.copyOf(file.folderValues()),
                file.partition() == null ? 0 : file.partition().namedOid());
    }

    ByteSource source(TaskSetup setup) {
        return kind == Kind.HADOOP ? hadoopSource(setup) : ByteSource.file(localPath(), name);
    }

    boolean isCompressed(TaskSetup setup) {
        try (InputStream in =
                kind == Kind.HADOOP
                        ? hadoopSource(setup).raw()
                        : Files.newInputStream(localPath())) {
            return Compression.of(in.readNBytes(Compression.SIGNATURE_BYTES)) != null;
        } catch (IOException e) {
            throw FileErrors.failed("read", name, e);
        }
    }

    /** Opens the file, or a part of it. */
    SingleFileScan open(
            TableDef table,
            ByteSource source,
            @Nullable FilePart part,
            TaskSetup setup,
            ReadContext context) {
        ReadOptions options = setup.readOptions();
        TableDef partition =
                partitionOid == 0
                        ? null
                        : new PartitionTree(context.catalog())
                                .window(context.catalog().table(partitionOid));
        return new SingleFileScan(
                table,
                new TableFile(name, sheet, Path.of(name), size, folderValues, null, partition),
                source,
                options,
                (input, own) -> {
                    RowReader whole = FileFormat.opener(options.format()).apply(input, own);
                    return part == null ? whole : ((DivisibleReader) whole).part(part);
                },
                context);
    }

    private HadoopSource hadoopSource(TaskSetup setup) {
        return new HadoopSource(new org.apache.hadoop.fs.Path(address), name, size, setup.hadoop());
    }

    private Path localPath() {
        return Path.of(kind == Kind.SHIPPED ? SparkFiles.get(address) : address);
    }
}
