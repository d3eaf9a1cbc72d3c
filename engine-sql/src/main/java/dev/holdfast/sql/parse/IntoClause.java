package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.ObjectSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Statement;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The INTO of SELECT INTO, which only the first SELECT of a whole statement may have. */
final class IntoClause {
    private boolean allowed;
    private boolean temporary;
    private @Nullable Name table;

    IntoClause(boolean allowed) {
        this.allowed = allowed;
    }

    /** Called after each select list. */
    void parse(Tokens tokens) {
        if (tokens.at("into")) {
            if (!allowed) {
                throw tokens.invalid("SELECT ... INTO is not allowed here");
            }
            tokens.next();
            if (tokens.peek(1).is("table") || Tokens.isName(tokens.peek(1))) {
                if (tokens.atAny("local", "global")) {
                    tokens.next();
                }
                temporary =
                        !tokens.accept("unlogged")
                                && (tokens.accept("temp") || tokens.accept("temporary"));
            }
            tokens.accept("table");
            table = tokens.qualifiedName();
        }
        allowed = false;
    }

    /** The query itself, or else the CREATE TABLE AS that it stands for. */
    Statement statement(QuerySyntax query) {
        if (table == null) {
            return query;
        }
        Statement create = new ObjectSyntax.CreateTableAs(table, false, List.of(), query, true);
        return temporary ? new ObjectSyntax.Temporary(create, false) : create;
    }
}
