package dev.holdfast.spark.input;

import dev.holdfast.exec.io.FilePart;
import dev.holdfast.exec.load.delivery.TableFile;
import dev.holdfast.exec.load.delivery.TableFiles;
import dev.holdfast.spark.shuffle.Cluster;
import dev.holdfast.spark.task.TaskSetup;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.internal.SQLConf;

/** Gives files to splits, of about the size that Spark SQL would choose. */
final class FileSplitter {
    /** Opening a file takes time, however small it is. */
    private static final int MOST_FILES = 64;

    private FileSplitter() {}

    /** The splits of each table, by OID. */
    static Map<Integer, List<Split>> split(
            Cluster cluster, TaskSetup setup, List<TableFiles> tables) {
        SQLConf settings = cluster.spark().sessionState().conf();
        long total =
                tables.stream()
                        .flatMap(table -> table.files().stream())
                        .mapToLong(TableFile::size)
                        .sum();
        long splitBytes =
                Math.max(
                        1,
                        Math.min(
                                settings.filesMaxPartitionBytes(),
                                Math.max(
                                        settings.filesOpenCostInBytes(),
                                        total / cluster.context().defaultParallelism())));
        FileDivider divider = new FileDivider(cluster, setup, splitBytes);
        Map<Integer, List<FileDivider.Division>> byTable = new HashMap<>();
        for (TableFiles table : tables) {
            int oid = table.table().oid();
            byTable.put(
                    oid,
                    table.files().stream()
                            .map(
                                    file ->
                                            new FileDivider.Division(
                                                    oid,
                                                    FileLocation.of(file, cluster, setup.hadoop())))
                            .toList());
        }
        divider.divide(
                byTable.values().stream()
                        .flatMap(List::stream)
                        .filter(each -> divider.isWorthDividing(each.file))
                        .toList());
        Map<Integer, List<Split>> splits = new HashMap<>();
        byTable.forEach((oid, files) -> splits.put(oid, pack(oid, files, splitBytes)));
        return splits;
    }

    private static List<Split> pack(int table, List<FileDivider.Division> files, long splitBytes) {
        List<Split> splits = new ArrayList<>();
        for (int from = 0, to; from < files.size(); from = to) {
            FileDivider.Division first = files.get(from);
            to = from + 1;
            if (first.parts.size() > 1) {
                for (FilePart part : first.parts) {
                    if (part.start() != part.end()) {
                        splits.add(
                                new FileSplit(
                                        table, from, List.of(first.file), part, first.surveys));
                    }
                }
                continue;
            }
            long bytes = first.file.size();
            while (to < files.size()
                    && to - from < MOST_FILES
                    && bytes + files.get(to).file.size() <= splitBytes) {
                bytes += files.get(to++).file.size();
            }
            splits.add(
                    new FileSplit(
                            table,
                            from,
                            files.subList(from, to).stream().map(each -> each.file).toList(),
                            null,
                            Surveys.USUAL));
        }
        return splits;
    }
}
