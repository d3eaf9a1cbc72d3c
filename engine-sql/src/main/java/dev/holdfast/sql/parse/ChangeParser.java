package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.Syntax;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Parses the statements that change rows. */
final class ChangeParser {
    private ChangeParser() {}

    static @Nullable Statement statement(Tokens tokens) {
        if (tokens.accept("insert", "into")) {
            return insert(tokens);
        } else if (tokens.accept("update")) {
            return update(tokens);
        } else if (tokens.accept("delete")) {
            return delete(tokens);
        } else if (tokens.accept("merge")) {
            return MergeParser.merge(tokens);
        }
        return tokens.accept("truncate") ? truncate(tokens) : null;
    }

    private static ChangeSyntax insert(Tokens tokens) {
        Name table = tokens.qualifiedName();
        String alias = tokens.accept("as") ? tokens.name() : null;
        List<String> columns = new ArrayList<>();
        List<List<ChangeSyntax.Step>> paths = new ArrayList<>();
        if (!QueryParser.atSubquery(tokens) && tokens.accept("(")) {
            do {
                columns.add(tokens.name());
                paths.add(ExpressionParser.targetPath(tokens));
            } while (tokens.accept(","));
            tokens.expect(")");
        }
        ChangeSyntax.Overriding overriding = overriding(tokens);
        QuerySyntax source =
                tokens.accept("default", "values")
                        ? new QuerySyntax.ValuesList(List.of(List.of()))
                        : QueryParser.query(tokens);
        ChangeSyntax.OnConflict onConflict =
                tokens.accept("on", "conflict") ? onConflict(tokens) : null;
        return new ChangeSyntax.InsertInto(
                table,
                alias,
                List.copyOf(columns),
                List.copyOf(paths),
                overriding,
                source,
                onConflict,
                returning(tokens));
    }

    static ChangeSyntax.Overriding overriding(Tokens tokens) {
        if (tokens.accept("overriding", "system", "value")) {
            return ChangeSyntax.Overriding.SYSTEM_VALUE;
        }
        return tokens.accept("overriding", "user", "value")
                ? ChangeSyntax.Overriding.USER_VALUE
                : ChangeSyntax.Overriding.NONE;
    }

    private static ChangeSyntax.OnConflict onConflict(Tokens tokens) {
        List<Syntax> keys =
                tokens.at("(")
                        ? tokens.parenthesized(() -> ExpressionParser.list(tokens))
                        : List.of();
        Syntax keysWhere = keys.isEmpty() ? null : where(tokens);
        String constraint =
                keys.isEmpty() && tokens.accept("on", "constraint") ? tokens.name() : null;
        tokens.refuse("do", "select");
        tokens.expect("do");
        if (tokens.accept("nothing")) {
            return new ChangeSyntax.OnConflict(keys, keysWhere, constraint, List.of(), null);
        }
        if (tokens.at("update") && keys.isEmpty() && constraint == null) {
            throw tokens.invalid(
                            "ON CONFLICT DO UPDATE requires inference specification or constraint name")
                    .withHint("For example, ON CONFLICT (column_name).");
        }
        tokens.expect("update");
        return new ChangeSyntax.OnConflict(
                keys, keysWhere, constraint, setList(tokens), where(tokens));
    }

    private static ChangeSyntax update(Tokens tokens) {
        Name table = target(tokens);
        tokens.refuse("for", "portion");
        String alias = tokens.at("set") ? null : alias(tokens);
        List<ChangeSyntax.SetItem> set = setList(tokens);
        List<QuerySyntax.Source> from =
                tokens.accept("from") ? QueryParser.from(tokens) : List.of();
        return new ChangeSyntax.UpdateSet(
                table, alias, set, from, where(tokens), returning(tokens));
    }

    private static ChangeSyntax delete(Tokens tokens) {
        tokens.expect("from");
        Name table = target(tokens);
        tokens.refuse("for", "portion");
        String alias = alias(tokens);
        List<QuerySyntax.Source> using =
                tokens.accept("using") ? QueryParser.from(tokens) : List.of();
        return new ChangeSyntax.DeleteFrom(table, alias, using, where(tokens), returning(tokens));
    }

    private static ChangeSyntax truncate(Tokens tokens) {
        tokens.accept("table");
        List<Name> tables = tokens.list(() -> target(tokens));
        boolean restart =
                !tokens.accept("continue", "identity") && tokens.accept("restart", "identity");
        return new ChangeSyntax.TruncateTables(tables, restart, tokens.cascade());
    }

    static Name target(Tokens tokens) {
        Name table = FromParser.tableName(tokens);
        tokens.accept("*");
        return table;
    }

    static @Nullable String alias(Tokens tokens) {
        return tokens.accept("as") || tokens.atName() ? tokens.name() : null;
    }

    static List<ChangeSyntax.SetItem> setList(Tokens tokens) {
        tokens.expect("set");
        return tokens.list(
                () -> {
                    boolean parenthesized = tokens.at("(");
                    List<String> columns =
                            parenthesized ? tokens.nameList() : List.of(tokens.name());
                    List<ChangeSyntax.Step> path =
                            parenthesized ? List.of() : ExpressionParser.targetPath(tokens);
                    tokens.expect("=");
                    return new ChangeSyntax.SetItem(
                            columns, path, parenthesized, ExpressionParser.expression(tokens));
                });
    }

    private static @Nullable Syntax where(Tokens tokens) {
        tokens.refuse("where", "current", "of");
        return tokens.accept("where") ? ExpressionParser.expression(tokens) : null;
    }

    static ChangeSyntax.ReturningList returning(Tokens tokens) {
        if (!tokens.accept("returning")) {
            return new ChangeSyntax.ReturningList(List.of(), "old", "new");
        }
        Map<String, String> names = new HashMap<>();
        if (tokens.accept("with", "(")) {
            do {
                String version = tokens.atAny("old", "new") ? tokens.next().text() : null;
                if (version == null || names.containsKey(version)) {
                    throw tokens.unexpected();
                }
                tokens.expect("as");
                names.put(version, tokens.name());
            } while (tokens.accept(","));
            tokens.expect(")");
        }
        return new ChangeSyntax.ReturningList(
                QueryParser.items(tokens),
                names.getOrDefault("old", "old"),
                names.getOrDefault("new", "new"));
    }
}
