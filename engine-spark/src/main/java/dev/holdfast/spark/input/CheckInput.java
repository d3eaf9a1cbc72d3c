package dev.holdfast.spark.input;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.load.delivery.TableFiles;
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.exec.load.files.FileSummary;
import dev.holdfast.exec.load.files.TableInput;
import dev.holdfast.spark.shuffle.Bytes;
import dev.holdfast.spark.shuffle.Cluster;
import dev.holdfast.spark.task.CheckPlan;
import dev.holdfast.spark.task.TablePlan;
import dev.holdfast.spark.task.TaskSetup;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The driver's list of all splits, in the order of a load, and what their first reading has shown.
 */
public final class CheckInput {
    private final Cluster cluster;
    private final TaskSetup setup;
    private final Map<Integer, TableFiles> tables = new HashMap<>();
    private final Map<Integer, JavaRDD<InternalRow>> frames = new HashMap<>();
    private final List<Split> splits = new ArrayList<>();
    private final Map<Integer, List<FileSummary>> summaries = new HashMap<>();
    private final Places places;

    /**
     * @param frames by OID, the DataFrames of all the tables; empty if they have files
     * @param stored the OIDs of the tables in which the schema has stored rows
     */
    public CheckInput(
            Cluster cluster,
            TaskSetup setup,
            CheckPlan plan,
            List<TableFiles> given,
            Map<Integer, Dataset<Row>> frames,
            Set<Integer> stored) {
        this.cluster = cluster;
        this.setup = setup;
        this.places = new Places(frames.isEmpty());
        given.forEach(files -> tables.put(files.table().oid(), files));
        Map<Integer, List<Split>> ofFiles =
                frames.isEmpty() ? FileSplitter.split(cluster, setup, given) : Map.of();
        for (TablePlan table : plan.tables()) {
            if (stored.contains(table.oid())) {
                splits.add(new StoredSplit(table.oid()));
            }
            splits.addAll(ofFiles.getOrDefault(table.oid(), List.of()));
            Dataset<Row> frame = frames.get(table.oid());
            if (frame != null) {
                addFrame(table, frame);
            }
        }
    }

    /** What stands for a DataFrame where a report would name a file. */
    public static TableFiles asFiles(TableDef table) {
        return new TableFiles(table, List.of(FrameSplit.asFile(TableNames.label(table))));
    }

    /** The splits as they are known now, each in a partition of its own. */
    public JavaRDD<Split> splits() {
        List<JavaRDD<Split>> runs = new ArrayList<>();
        for (int from = 0, to; from < splits.size(); from = to) {
            JavaRDD<InternalRow> rows = rowsOf(splits.get(from));
            to = from + 1;
            while (to < splits.size() && Objects.equals(rowsOf(splits.get(to)), rows)) {
                to++;
            }
            JavaRDD<Split> run = cluster.distribute(splits.subList(from, to), Split.class);
            runs.add(
                    rows == null
                            ? run
                            : run.zipPartitions(
                                    rows,
                                    (one, partition) ->
                                            List.<Split>of(
                                                            ((FrameSplit) one.next())
                                                                    .withRows(partition))
                                                    .iterator()));
        }
        return runs.stream().reduce(JavaRDD::union).orElseThrow();
    }

    /**
     * Takes what came of reading each split. Returns false if they must all be read again, with
     * what has been learnt. Throws the error that a load would have met first.
     */
    public boolean accept(List<SplitReading> readings) {
        Map<List<Integer>, FileSplit> unsurveyed = new LinkedHashMap<>();
        for (int i = 0; i < splits.size(); i++) {
            SplitReading reading = readings.get(i);
            if (reading.failure() != null && unsurveyed.isEmpty()) {
                throw reading.failure().error();
            }
            if (reading.needsSurvey() && splits.get(i) instanceof FileSplit split) {
                unsurveyed.putIfAbsent(List.of(split.table, split.firstFile), split);
            }
        }
        if (!unsurveyed.isEmpty()) {
            survey(List.copyOf(unsurveyed.values()));
            return false;
        }
        if (!orderDraws(readings)) {
            return false;
        }
        tables.values().forEach(files -> summarize(files, readings));
        return true;
    }

    /** These three are known once a reading was accepted. */
    public Places places() {
        return places;
    }

    public TableInput inputOf(TableDef table) {
        return new TableInput(
                Objects.requireNonNull(tables.get(table.oid())),
                setup.readOptions(),
                summariesOf(table.oid()));
    }

    public long rowsOf(int table) {
        return summariesOf(table).stream().mapToLong(FileSummary::rows).sum();
    }

    private List<FileSummary> summariesOf(int table) {
        return summaries.getOrDefault(table, List.of());
    }

    private @Nullable JavaRDD<InternalRow> rowsOf(Split split) {
        return split instanceof FrameSplit ? frames.get(split.table) : null;
    }

    private void addFrame(TablePlan table, Dataset<Row> frame) {
        RDD<InternalRow> planned = frame.queryExecution().toRdd();
        JavaRDD<InternalRow> rows = planned.toJavaRDD();
        if (rows.getNumPartitions() == 0) {
            rows = cluster.context().parallelize(List.<InternalRow>of(), 1);
        } else if (!planned.outputDeterministicLevel().toString().equals("DETERMINATE")) {
            // After a shuffle, rows come in another order each time.
            rows = cluster.cache(rows.map(InternalRow::copy));
        }
        frames.put(table.oid(), rows);
        StructType schema = frame.schema();
        for (byte[] bytes :
                rows.mapPartitions(
                                all ->
                                        List.of(Bytes.of(FrameSplit.fingerprint(all, schema)))
                                                .iterator())
                        .collect()) {
            splits.add(
                    new FrameSplit(
                            table.oid(),
                            table.label(),
                            schema,
                            Bytes.object(bytes, FrameSplit.Fingerprint.class)));
        }
    }

    /** Has one part of each file find what the parts have asked for. */
    private void survey(List<FileSplit> askers) {
        TaskSetup shared = setup;
        List<Surveys> found =
                cluster.runAll(
                        askers,
                        FileSplit.class,
                        Surveys.class,
                        split -> {
                            split.surveying = true;
                            SplitReading.attempt(
                                    () ->
                                            shared.run(
                                                    context ->
                                                            split.readAll(
                                                                    shared,
                                                                    context,
                                                                    new Landmarks(),
                                                                    batch -> {})));
                            return split.surveys;
                        });
        for (int i = 0; i < askers.size(); i++) {
            FileSplit asker = askers.get(i);
            Surveys surveys = found.get(i);
            List<FileSplit> parts = new ArrayList<>();
            for (Split split : splits) {
                if (split instanceof FileSplit part
                        && part.table == asker.table
                        && part.firstFile == asker.firstFile) {
                    parts.add(part);
                }
            }
            if (surveys.answers().size() > asker.surveys.answers().size()) {
                parts.forEach(part -> part.surveys = surveys);
            } else {
                // The survey has failed. One reader of the whole file meets that error in its turn.
                splits.add(
                        splits.indexOf(parts.get(0)),
                        new FileSplit(asker.table, asker.firstFile, asker.files, null, surveys));
                splits.removeAll(parts);
            }
        }
    }

    /**
     * Returns whether each split has drawn from the sequences where the one before has left off.
     */
    private boolean orderDraws(List<SplitReading> readings) {
        boolean ordered = true;
        Map<Integer, Long> drawn = new HashMap<>();
        for (int i = 0; i < splits.size(); i++) {
            Split split = splits.get(i);
            Map<Integer, Long> own = readings.get(i).draws();
            Map<Integer, Long> earlier = new HashMap<>(drawn);
            earlier.keySet().retainAll(own.keySet());
            ordered &= earlier.equals(split.earlierDraws);
            split.earlierDraws = earlier;
            split.draws = !own.isEmpty();
            own.forEach((sequence, count) -> drawn.merge(sequence, count, Long::sum));
        }
        return ordered;
    }

    private void summarize(TableFiles files, List<SplitReading> readings) {
        TableDef table = files.table();
        List<List<FileReading>> parts = new ArrayList<>();
        // For each file, the lines before it, and then those of all.
        List<Long> ends = new ArrayList<>(List.of(0L));
        for (int i = 0; i < splits.size(); i++) {
            Split split = splits.get(i);
            if (split.table != table.oid() || split.isStored()) {
                continue;
            }
            int file = split instanceof FileSplit run ? run.firstFile : 0;
            // The parts of a file have its lines, but a DataFrame's partitions each count from 1.
            split.linesBefore = ends.get(split instanceof FileSplit ? file : ends.size() - 1);
            long before = split.linesBefore;
            for (FileReading reading : readings.get(i).files()) {
                if (file == parts.size()) {
                    parts.add(new ArrayList<>());
                    ends.add(before);
                }
                parts.get(file++).add(reading);
                before += reading.lastLine();
                ends.set(file, Math.max(ends.get(file), before));
            }
        }
        List<FileSummary> merged = new ArrayList<>();
        for (int file = 0; file < parts.size(); file++) {
            merged.add(
                    FileReading.merge(
                            parts.get(file), table, files.files().get(file), ends.get(file)));
        }
        summaries.put(table.oid(), merged);
        places.add(table.oid(), merged);
    }
}
