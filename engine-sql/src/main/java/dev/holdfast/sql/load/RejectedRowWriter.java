package dev.holdfast.sql.load;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.io.detect.RejectsFile;
import dev.holdfast.exec.load.files.FileSummary;
import dev.holdfast.exec.load.files.TableInput;
import dev.holdfast.exec.load.reject.RejectedRow;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Writes the bad rows of a table's files, whose fields may differ, under one header. */
final class RejectedRowWriter {
    /**
     * A field of the header: a column, or else a name that is not loaded.
     *
     * @param repeat how many fields of that name come before it in its file
     */
    private record Heading(@Nullable ColumnDef column, String name, int repeat) {
        static Heading of(ColumnDef column) {
            return new Heading(column, "", 0);
        }
    }

    private final Map<Heading, Integer> places = new LinkedHashMap<>();
    private final List<String> names = new ArrayList<>();
    private final IdentityHashMap<List<FileSummary.Field>, int[]> placesOfFields =
            new IdentityHashMap<>();
    private final boolean namesFiles;
    private final boolean upserts;
    private final RejectsFile out;

    RejectedRowWriter(Writer writer, List<FileSummary> files, boolean upserts) throws IOException {
        this.upserts = upserts;
        boolean hasRows = files.stream().anyMatch(file -> file.rows() > 0);
        for (FileSummary file : files) {
            // An empty file has no header, and passes for one with every column.
            if (file.rows() > 0 || !hasRows) {
                placesOfFields.computeIfAbsent(file.fields(), this::place);
                file.folderValues()
                        .keySet()
                        .forEach(column -> place(Heading.of(column), column.name()));
            }
        }
        this.namesFiles = files.size() > 1;
        this.out = new RejectsFile(writer, names, namesFiles);
    }

    void add(TableInput.Place place, RejectedRow row) throws IOException {
        FileSummary file = place.file();
        int[] placeOf = Objects.requireNonNull(placesOfFields.get(file.fields()));
        List<@Nullable String> cells = new ArrayList<>();
        places.keySet()
                .forEach(
                        heading ->
                                cells.add(
                                        differsFromNull(heading.column)
                                                ? RejectsFile.DEFAULT
                                                : null));
        List<@Nullable String> fields = row.fields();
        for (int field = 0; field < placeOf.length; field++) {
            cells.set(placeOf[field], field < fields.size() ? fields.get(field) : null);
        }
        file.folderValues()
                .forEach(
                        (column, value) ->
                                cells.set(place(Heading.of(column), column.name()), value));
        cells.addAll(fields.subList(Math.min(placeOf.length, fields.size()), fields.size()));
        out.add(
                cells,
                namesFiles ? file.file().label() : null,
                place.line(),
                row.errors().stream().map(RejectedRowWriter::describe).toList());
    }

    /** The error of a value does not always say whose value it is. */
    private static String describe(SqlException error) {
        List<String> columns = Objects.requireNonNull(error.offence()).columns();
        String message = RejectedRow.message(error);
        boolean named =
                error.state().code().startsWith("23")
                        && columns.stream().allMatch(message::contains);
        return columns.size() != 1 || named
                ? message
                : "column \"" + columns.get(0) + "\": " + message;
    }

    /** Whether leaving a column out is not the same as giving it NULL. */
    private boolean differsFromNull(@Nullable ColumnDef column) {
        return column != null
                && (upserts
                        || !(RowAssembler.defaultOf(column) instanceof Expr.Constant constant
                                && constant.value() == null));
    }

    private int[] place(List<FileSummary.Field> fields) {
        Map<String, Integer> repeats = new HashMap<>();
        int[] placeOf = new int[fields.size()];
        for (int i = 0; i < placeOf.length; i++) {
            FileSummary.Field field = fields.get(i);
            String name = field.ignored() ? RejectsFile.IGNORED + field.name() : field.name();
            ColumnDef column = field.column();
            placeOf[i] =
                    place(
                            column != null
                                    ? Heading.of(column)
                                    : new Heading(
                                            null, name, repeats.merge(name, 1, Integer::sum) - 1),
                            name);
        }
        return placeOf;
    }

    private int place(Heading heading, String name) {
        return places.computeIfAbsent(
                heading,
                absent -> {
                    names.add(name);
                    return names.size() - 1;
                });
    }
}
