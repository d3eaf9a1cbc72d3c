package dev.holdfast.sql.bind.query;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Statement;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds where a query of WITH RECURSIVE names itself in FROM, and refuses the places in which a
 * recursion has no meaning. It does not look into expressions.
 */
final class SelfReferences {
    private final String name;
    private final List<QuerySyntax.TableSource> found = new ArrayList<>();

    private SelfReferences(String name) {
        this.name = name;
    }

    /** {@code forbidden} names the place, if no reference may stand anywhere in the query. */
    static List<QuerySyntax.TableSource> in(
            QuerySyntax query, String name, @Nullable String forbidden) {
        SelfReferences references = new SelfReferences(name);
        references.visit(query, forbidden);
        return references.found;
    }

    static SqlException misplaced(String name, String place) {
        return SqlState.INVALID_RECURSION.error(
                "recursive reference to query \"" + name + "\" must not appear " + place);
    }

    private void visit(Statement query, @Nullable String forbidden) {
        if (query instanceof QuerySyntax.Select select) {
            select.from().forEach(source -> visit(source, forbidden));
        } else if (query instanceof QuerySyntax.Ordered ordered) {
            visit(ordered.query(), forbidden);
        } else if (query instanceof QuerySyntax.With with) {
            visitWith(with, forbidden);
        } else if (query instanceof QuerySyntax.SetOperation operation) {
            for (int i = 0; i < operation.operands().size(); i++) {
                boolean allowed =
                        switch (operation.operator()) {
                            case UNION -> true;
                            case INTERSECT -> !operation.all();
                            case EXCEPT -> !operation.all() && i == 0;
                        };
                visit(
                        operation.operands().get(i),
                        allowed ? forbidden : "within " + operation.operator());
            }
        }
    }

    /** An inner entry of the same name hides the query. */
    private void visitWith(QuerySyntax.With with, @Nullable String forbidden) {
        if (with.tables().stream().anyMatch(entry -> entry.recursive() && hides(entry))) {
            return;
        }
        for (QuerySyntax.NamedQuery entry : with.tables()) {
            visit(entry.body(), forbidden);
            if (hides(entry)) {
                return;
            }
        }
        visit(with.query(), forbidden);
    }

    private boolean hides(QuerySyntax.NamedQuery entry) {
        return entry.alias().name().equals(name);
    }

    private void visit(QuerySyntax.Source source, @Nullable String forbidden) {
        if (source instanceof QuerySyntax.TableSource table
                && table.name().equals(new Name(null, name))) {
            if (forbidden != null || !found.isEmpty()) {
                throw misplaced(name, forbidden != null ? forbidden : "more than once");
            }
            found.add(table);
        } else if (source instanceof QuerySyntax.QuerySource query) {
            visit(query.query(), forbidden);
        } else if (source instanceof QuerySyntax.AliasedJoin aliased) {
            visit(aliased.join(), forbidden);
        } else if (source instanceof QuerySyntax.JoinSource join) {
            visit(join.left(), join.keepsRight() ? "within an outer join" : forbidden);
            visit(join.right(), join.keepsLeft() ? "within an outer join" : forbidden);
        }
    }
}
