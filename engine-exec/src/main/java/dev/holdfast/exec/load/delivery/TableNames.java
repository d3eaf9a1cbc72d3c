package dev.holdfast.exec.load.delivery;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.expr.function.BuiltInFunctions;
import dev.holdfast.exec.io.detect.LooseNames;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds tables by their names as people write them. */
public final class TableNames {
    private static final int LISTED = 30;

    private final PartitionTree tree;
    private final List<TableDef> tables;
    private final List<Function<String, List<TableDef>>> spellings;

    public TableNames(Catalog catalog) {
        this(
                catalog.all(TableDef.class).stream().filter(table -> !table.isSystem()).toList(),
                catalog);
    }

    TableNames(List<TableDef> tables) {
        this(tables, new Catalog(tables, BuiltInFunctions.REGISTRY));
    }

    private TableNames(List<TableDef> candidates, Catalog catalog) {
        this.tree = new PartitionTree(catalog);
        List<TableDef> named =
                candidates.stream().filter(table -> table.form().query() == null).toList();
        this.tables = named.stream().filter(table -> !table.isPartition()).toList();
        this.spellings =
                List.of(
                        LooseNames.index(named, TableNames::label),
                        LooseNames.index(named, TableDef::name),
                        LooseNames.index(
                                named,
                                table -> table.qualifiedName().schema() + "." + table.name()));
    }

    /** What reports call a table. */
    public static String label(TableDef table) {
        String schema = table.qualifiedName().schema();
        return schema.equals(QualifiedName.PUBLIC) ? table.name() : schema + "." + table.name();
    }

    /** What a file or a folder for a table's rows is called, without an ending. */
    public static String fileName(TableDef table) {
        // A table's name may hold anything, and a file finds its table by letters and digits alone.
        return label(table).replaceAll("[^\\p{L}\\p{N}_. -]|^\\.", "_");
    }

    /** Whether at least one table has this name. */
    public boolean has(String name) {
        return !candidates(name).isEmpty();
    }

    List<TableDef> all() {
        return tables;
    }

    /** Fails unless just one table has the name. */
    public TableDef require(String name) {
        TableDef table = find(name);
        if (table == null) {
            throw absent("there is no table \"" + name + "\"");
        }
        return table;
    }

    /** For a partition it is a window. Null if no table has the name. Fails if several do. */
    @Nullable TableDef find(String name) {
        List<TableDef> found = candidates(name);
        if (found.size() > 1) {
            throw listing("\"" + name + "\" could mean more than one table", found);
        }
        return found.isEmpty() ? null : window(found.get(0));
    }

    /** The table whose input a file of this one joins. */
    TableDef storing(TableDef table) {
        return table.isWindow() ? tree.catalog().table(table.oid()) : table;
    }

    /** The files of a tree are loaded together, with the defaults of its root. */
    private TableDef window(TableDef table) {
        TableDef root = tree.rootOf(table);
        TableDef window = tree.window(table);
        if (table.isPartition() && !root.columns().containsAll(window.columns())) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error(
                            "a file for partition \""
                                    + table.name()
                                    + "\", whose defaults differ from those of \""
                                    + root.name()
                                    + "\", is not supported")
                    .withHint("Give the file to \"" + root.name() + "\", or use COPY.");
        }
        return window;
    }

    SqlException absent(String message) {
        return listing(message, tables);
    }

    private List<TableDef> candidates(String name) {
        String unquoted = name.replace("\"", "");
        for (Function<String, List<TableDef>> spelling : spellings) {
            List<TableDef> found = spelling.apply(unquoted);
            if (!found.isEmpty()) {
                return found;
            }
        }
        return List.of();
    }

    private static SqlException listing(String message, List<TableDef> listed) {
        String names =
                listed.stream()
                        .limit(LISTED)
                        .map(TableNames::label)
                        .collect(Collectors.joining(", "));
        String all = "The tables are " + names + (listed.size() > LISTED ? " and others." : ".");
        return SqlState.UNDEFINED_TABLE
                .error(message)
                .withDetail(listed.isEmpty() ? "There are no tables." : all);
    }
}
