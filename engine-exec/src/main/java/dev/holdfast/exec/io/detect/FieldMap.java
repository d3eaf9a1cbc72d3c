package dev.holdfast.exec.io.detect;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.InputFile;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Which column each field of a file goes to. It serves every format whose fields have names. */
public final class FieldMap {
    final List<String> names;
    final Map<Integer, ColumnDef> columns = new TreeMap<>();

    /** The places of the columns that a file of rejected rows adds, if this is one. */
    final BitSet rejectColumns = new BitSet();

    final int emptyTail;

    private final List<String> passedOver = new ArrayList<>();

    /** The first of those that is no column. */
    private @Nullable String unknown;

    /** Without a header, the fields are the table's columns in order. */
    public FieldMap(@Nullable List<String> header, InputFile file) {
        TableDef table = file.table();
        FormOptions options = file.options();
        List<String> cells =
                header != null
                        ? header
                        : file.expectedColumns().stream().map(ColumnDef::name).toList();
        int count = cells.size();
        while (count > 0 && cells.get(count - 1).isBlank()) {
            count--;
        }
        this.names = cells.subList(0, count);
        List<String> stripped = names.stream().map(String::strip).toList();
        if (stripped.containsAll(RejectsFile.OWN_COLUMNS)
                && RejectsFile.OWN_COLUMNS.stream()
                        .anyMatch(name -> table.findColumn(name) == null)) {
            RejectsFile.OWN_COLUMNS.forEach(name -> rejectColumns.set(stripped.lastIndexOf(name)));
            int source = stripped.lastIndexOf(RejectsFile.FILE_COLUMN);
            if (source >= 0
                    && (table.findColumn(RejectsFile.FILE_COLUMN) == null
                            || source != stripped.indexOf(RejectsFile.FILE_COLUMN))) {
                rejectColumns.set(source);
            }
        }
        this.emptyTail = rejectColumns.isEmpty() ? cells.size() - count : Integer.MAX_VALUE;
        Function<String, List<ColumnDef>> byName =
                LooseNames.index(table.columns(), ColumnDef::name);
        Function<String, List<String>> ignored =
                LooseNames.index(options.ignoredColumns(), name -> name);

        for (int field = rejectColumns.nextClearBit(0);
                field < count;
                field = rejectColumns.nextClearBit(field + 1)) {
            String name = names.get(field);
            List<ColumnDef> found = byName.apply(name);
            if (!ignored.apply(name).isEmpty()
                    || (!rejectColumns.isEmpty()
                            && found.isEmpty()
                            && name.startsWith(RejectsFile.IGNORED))) {
                continue;
            }
            ColumnDef column = found.isEmpty() ? null : only(found, name);
            if (column != null && !column.isGenerated()) {
                columns.put(field, column);
            } else {
                passedOver.add(name);
                unknown = unknown == null && column == null && !name.isBlank() ? name : unknown;
            }
        }
        reportUnusedNames(file);
    }

    /** Tells a file with this header which of its fields go to no column. */
    void reportUnusedNames(InputFile file) {
        // Once every column has its field, a name that is left over cannot be a misspelling.
        if (file.passedOver() != null) {
            file.passedOver().addAll(passedOver);
        } else if (unknown != null && !columns.values().containsAll(file.expectedColumns())) {
            throw unknown(unknown, file.table());
        }
    }

    /** The error for a name that may be a misspelling, so that a column's data would be lost. */
    public static SqlException unknown(String name, TableDef table) {
        return SqlState.UNDEFINED_COLUMN
                .error(
                        "the header names \""
                                + OffendingRow.shorten(name)
                                + "\", which is no column of table \""
                                + table.name()
                                + "\"")
                .withDetail("Its columns are " + list(table.columns()) + ".")
                .withHint("Mend the header, or pass over the field with --ignore-column.");
    }

    /** By their places in the header, in order, the columns of the fields that are loaded. */
    public Map<Integer, ColumnDef> columns() {
        return columns;
    }

    private ColumnDef only(List<ColumnDef> found, String name) {
        if (found.size() > 1) {
            String either = "\"" + found.get(0).name() + "\" or \"" + found.get(1).name() + "\"";
            throw SqlState.AMBIGUOUS_COLUMN
                    .error("the header's \"" + name + "\" could be column " + either)
                    .withHint("Spell it exactly.");
        }
        if (columns.containsValue(found.get(0))) {
            throw SqlState.DUPLICATE_COLUMN.error(
                    "the header names column \"" + found.get(0).name() + "\" more than once");
        }
        return found.get(0);
    }

    static String list(List<ColumnDef> columns) {
        return columns.stream().map(ColumnDef::name).collect(Collectors.joining(", "));
    }
}
