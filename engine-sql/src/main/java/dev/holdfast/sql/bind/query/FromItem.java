package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.query.join.Relation;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table, view, subquery or function in FROM, at its place among the columns of the clause.
 *
 * @param stored whether it may read tables, whose rows FOR UPDATE would have to lock
 */
record FromItem(
        Relation.Leaf leaf, List<Scope.Field> fields, @Nullable TableDef table, boolean stored) {
    /** Column names, with the first ones replaced by those of an alias. */
    static List<String> renamed(
            String kind, List<String> names, QuerySyntax.@Nullable Alias alias) {
        if (alias == null) {
            return names;
        }
        if (alias.columns().size() > names.size()) {
            throw SqlState.INVALID_COLUMN_REFERENCE.error(
                    kind
                            + " \""
                            + alias.name()
                            + "\" has "
                            + names.size()
                            + " columns available but "
                            + alias.columns().size()
                            + " columns specified");
        }
        return Stream.concat(alias.columns().stream(), names.stream().skip(alias.columns().size()))
                .toList();
    }
}
