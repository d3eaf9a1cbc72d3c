package dev.holdfast.spark.input;

import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.FilePart;
import dev.holdfast.exec.load.files.SingleFileScan;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** A run of whole files, or else one part of a large one. */
final class FileSplit extends Split {
    /** The place of its first file among the table's. */
    final int firstFile;

    final List<FileLocation> files;
    final @Nullable FilePart part;
    Surveys surveys;

    /** Set in the one task that looks for what its file's {@link #surveys} lack. */
    transient boolean surveying;

    FileSplit(
            int table,
            int firstFile,
            List<FileLocation> files,
            @Nullable FilePart part,
            Surveys surveys) {
        super(table);
        this.firstFile = firstFile;
        this.files = List.copyOf(files);
        this.part = part;
        this.surveys = surveys;
    }

    @Override
    List<FileReading> read(RowChecker checker, Landmarks landmarks) {
        List<FileReading> readings = new ArrayList<>();
        long before = 0;
        for (FileLocation file : files) {
            ByteSource source = source(file, checker);
            try (SingleFileScan scan =
                    file.open(checker.table, source, part, checker.setup, checker.context)) {
                scan.readAll(checker.sink(scan, before, scan.reader().fillsDefaults()));
                readings.add(FileReading.of(scan));
                landmarks.lastLines.add(scan.lastLine());
                landmarks.ofReaders.add(scan.landmarks());
                before += scan.lastLine();
            } finally {
                if (source instanceof SurveyedSource surveyed) {
                    surveys = surveyed.surveys();
                }
            }
        }
        return readings;
    }

    void read(RowChecker checker, RoaringBitmap lines, Landmarks landmarks) {
        long before = 0;
        for (int i = 0; i < files.size(); i++) {
            long last = before + landmarks.lastLines.get(i);
            if (last > before && lines.intersects(before + 1, last + 1)) {
                FileLocation file = files.get(i);
                try (SingleFileScan scan =
                        file.open(
                                checker.table,
                                source(file, checker),
                                part,
                                checker.setup,
                                checker.context)) {
                    scan.readAgain(
                            RoaringBitmap.addOffset(
                                    lines.selectRange(before + 1, last + 1), -before),
                            landmarks.ofReaders.get(i),
                            checker.sink(scan, before, false));
                }
            }
            before = last;
        }
    }

    private ByteSource source(FileLocation file, RowChecker checker) {
        ByteSource whole = file.source(checker.setup);
        return part == null
                ? whole
                : new SurveyedSource(
                        whole,
                        surveys,
                        surveying ? SurveyedSource.Role.SURVEYS : SurveyedSource.Role.READS);
    }
}
