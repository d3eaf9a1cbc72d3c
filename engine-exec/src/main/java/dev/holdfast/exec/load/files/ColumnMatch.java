package dev.holdfast.exec.load.files;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.detect.FieldMap;
import dev.holdfast.exec.io.detect.LooseNames;
import dev.holdfast.exec.load.delivery.FolderValue;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.exec.load.delivery.TableFile;
import dev.holdfast.exec.load.delivery.TableNames;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Compares the columns that a table's files bring with those that it has. */
final class ColumnMatch {
    private final TableDef table;
    private final List<ColumnDef> writable;
    private final ReadOptions options;
    private final boolean upserts;
    private final Function<String, List<ColumnDef>> columns;
    private final Function<String, List<String>> ignored;

    // Files of one table mostly have the same header, and share these. Only the statement's thread
    // uses them.
    private List<String> lastNames = List.of();
    private List<ColumnDef> lastColumns = List.of();
    private List<FileSummary.Field> lastFields = List.of();

    ColumnMatch(TableDef table, ReadOptions options, boolean upserts) {
        this.upserts = upserts;
        this.table = table;
        this.writable = table.writableColumns();
        this.options = options;
        this.columns = LooseNames.index(table.columns(), ColumnDef::name);
        this.ignored = LooseNames.index(options.form().ignoredColumns(), name -> name);
    }

    /**
     * The values that a file's folders give to columns. Of two folders with one key, the inner
     * counts. Keys that go to no column are added to {@code passedOver}.
     */
    Map<ColumnDef, @Nullable String> folderValues(TableFile file, List<String> passedOver) {
        Map<ColumnDef, @Nullable String> values = new LinkedHashMap<>();
        for (FolderValue folder : file.folderValues()) {
            if (isIgnored(folder.key())) {
                continue;
            }
            ColumnDef column = columnOf(folder.key());
            if (column != null && !column.isGenerated()) {
                values.put(column, folder.value());
            } else if (folder.required()) {
                passedOver.add(folder.key());
            }
        }
        return values;
    }

    List<FileSummary.Field> fields(RowReader reader) {
        List<String> names = reader.fieldNames();
        if (!names.equals(lastNames) || !reader.columns().equals(lastColumns)) {
            lastColumns = reader.columns();
            List<ColumnDef> loaded = new ArrayList<>(reader.columns());
            lastNames = names;
            lastFields = new ArrayList<>();
            for (String name : names) {
                ColumnDef column = columnOf(name);
                boolean isLoaded = loaded.remove(column);
                lastFields.add(
                        new FileSummary.Field(
                                name, isLoaded ? column : null, !isLoaded && isIgnored(name)));
            }
        }
        return lastFields;
    }

    /**
     * The notices of a file that brings {@code given}, and names that were {@code passedOver}.
     * Fails if the rows are to be stored and one of those names may stand for an omitted column.
     */
    List<Notice> compare(TableFile file, List<ColumnDef> given, List<String> passedOver) {
        if (passedOver.isEmpty() && given.equals(writable)) {
            return new ArrayList<>();
        }
        List<String> omitted = new ArrayList<>();
        for (ColumnDef column : writable) {
            if (!given.contains(column) && !isIgnored(column.name())) {
                omitted.add(column.name());
            }
        }
        List<Notice> notices = new ArrayList<>();
        for (String name : passedOver) {
            notices.add(
                    notice(
                            Notice.Kind.UNKNOWN_COLUMN,
                            file,
                            List.of(name),
                            whyPassedOver(name, omitted)));
        }
        if (!omitted.isEmpty()) {
            notices.add(
                    notice(
                            Notice.Kind.OMITTED_COLUMN,
                            file,
                            omitted,
                            (upserts
                                            ? "columns left as they are, or in new rows to their defaults: "
                                            : "columns left to their defaults: ")
                                    + String.join(", ", omitted)));
        }
        return notices;
    }

    Notice notice(Notice.Kind kind, TableFile file, List<String> names, String message) {
        return new Notice(kind, TableNames.label(table), file.label(), names, message);
    }

    private String whyPassedOver(String name, List<String> omitted) {
        String shown = "\"" + OffendingRow.shorten(name) + "\"";
        if (name.isBlank()) {
            return "a field has no name and is passed over";
        } else if (columnOf(name) != null) {
            return shown + " is a generated column and is passed over";
        }
        String unknown = shown + " is no column of the table and is passed over";
        if (omitted.isEmpty()) {
            return unknown;
        }
        String meant = Misspellings.closest(name, omitted);
        // A strict load goes on to list all that is wrong, and then stores nothing.
        if (options.stores() && !options.form().strict()) {
            String perhaps =
                    meant == null
                            ? ""
                            : ", and " + shown + " looks like a misspelling of \"" + meant + "\"";
            throw FieldMap.unknown(name, table)
                    .withDetail("The file omits " + String.join(", ", omitted) + perhaps + ".");
        }
        return unknown
                + (meant == null
                        ? "; it is like none of the omitted columns"
                        : "; it looks like a misspelling of \"" + meant + "\"");
    }

    private @Nullable ColumnDef columnOf(String name) {
        List<ColumnDef> found = columns.apply(name);
        return found.size() == 1 ? found.get(0) : null;
    }

    private boolean isIgnored(String name) {
        return !options.form().ignoredColumns().isEmpty() && !ignored.apply(name).isEmpty();
    }
}
