package dev.holdfast.exec.ddl.maintenance;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.IndexAudit;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.write.WriteContext;
import java.util.List;
import java.util.Map;

/**
 * Rebuilds the indexes in which the first release has filed a padded CHAR key under the hash of a
 * text. A search would miss such a key, and so a duplicate of it would get in. It runs once for a
 * database, as that is opened.
 */
public final class CharKeyRepair implements Command {
    /** The tables that have a CHAR column in some index. */
    public static List<TableDef> tablesAtRisk(Catalog catalog) {
        return catalog.all(TableDef.class).stream()
                .filter(table -> !indexesAtRisk(table).isEmpty())
                .toList();
    }

    @Override
    public Result run(WriteContext context) {
        for (TableDef table : tablesAtRisk(context.catalog())) {
            Table stored = context.tables().stored(table);
            if (indexesAtRisk(table).stream()
                    .anyMatch(
                            id ->
                                    IndexAudit.findFault(stored.index(id), context.transaction())
                                            != null)) {
                new PackTable(
                                table.oid(),
                                notice -> {
                                    throw SqlState.OBJECT_IN_USE.error(notice);
                                })
                        .run(context);
            }
        }
        context.transactionContext().committed().storage().noteCharKeysSound(context.transaction());
        return Result.of("REINDEX");
    }

    private static List<Integer> indexesAtRisk(TableDef table) {
        return table.storedIndexes().entrySet().stream()
                .filter(
                        index ->
                                table.columnTypes(index.getValue().columns()).stream()
                                        .anyMatch(type -> type.kind() == TypeKind.CHAR))
                .map(Map.Entry::getKey)
                .toList();
    }
}
