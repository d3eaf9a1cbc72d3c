package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.Names;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.MaterializedViewSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.ObjectSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Statement;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Parses the statements of {@link ObjectSyntax}. */
final class ObjectParser {
    private ObjectParser() {}

    static @Nullable Statement statement(Tokens tokens) {

        if (tokens.accept("drop", "schema")) {
            boolean ifExists = tokens.accept("if", "exists");
            return new ObjectSyntax.DropSchema(
                    tokens.list(tokens::name), ifExists, tokens.cascade());
        }
        if (tokens.accept("create", "schema")) {
            return createSchema(tokens);
        }
        if (tokens.accept("create", "materialized", "view")) {
            return createMaterializedView(tokens);
        } else if (tokens.accept("refresh", "materialized", "view")) {
            boolean concurrently = tokens.accept("concurrently");
            return new MaterializedViewSyntax.Refresh(
                    tokens.qualifiedName(), concurrently, withData(tokens));
        }
        return tokens.at("create") ? create(tokens) : null;
    }

    private static Statement createMaterializedView(Tokens tokens) {
        boolean ifNotExists = tokens.accept("if", "not", "exists");
        Name name = tokens.qualifiedName();
        List<String> columns = tokens.at("(") ? tokens.nameList() : List.of();
        tokens.accept("using", "heap");
        NoOpParser.skipStorage(tokens);
        tokens.expect("as");
        int start = tokens.peek().start();
        QuerySyntax query = QueryParser.query(tokens);
        if (tokens.parameterCount() > 0) {
            throw tokens.unsupported("a materialized view with parameters");
        }
        return new MaterializedViewSyntax.Create(
                new ObjectSyntax.CreateView(name, false, columns, query, tokens.textFrom(start)),
                ifNotExists,
                withData(tokens));
    }

    private static boolean withData(Tokens tokens) {
        return tokens.accept("with", "data") || !tokens.accept("with", "no", "data");
    }

    private static @Nullable Statement create(Tokens tokens) {
        boolean orReplace = tokens.at("create", "or", "replace");
        int at = orReplace ? 3 : 1;
        int scope = tokens.peek(at).is("local") || tokens.peek(at).is("global") ? 1 : 0;
        boolean temporary =
                tokens.peek(at + scope).is("temp") || tokens.peek(at + scope).is("temporary");
        at +=
                temporary
                        ? scope + 1
                        : tokens.peek(at).is("unlogged") && tokens.peek(at + 1).is("table") ? 1 : 0;
        boolean recursive = tokens.peek(at).is("recursive") && tokens.peek(at + 1).is("view");
        at += recursive ? 1 : 0;
        boolean view = tokens.peek(at).is("view");
        boolean fromQuery = !orReplace && tokens.peek(at).is("table") && isTableAs(tokens, at + 1);
        if (!view && !fromQuery && (orReplace || !temporary)) {
            return null;
        }
        for (int i = 0; i < at; i++) {
            tokens.next();
        }
        if (tokens.accept("view")) {
            Statement create = createView(tokens, orReplace, recursive);
            return temporary ? new ObjectSyntax.Temporary(create, false) : create;
        }
        if (!tokens.accept("table")) {
            throw tokens.at("sequence")
                    ? tokens.unsupported("CREATE TEMPORARY SEQUENCE")
                    : tokens.unexpected();
        }
        return fromQuery
                ? createTableAs(tokens, temporary)
                : new ObjectSyntax.Temporary(
                        TableParser.createTable(tokens), dropsOnCommit(tokens));
    }

    /** Whether AS follows the table's name and any list of bare column names. */
    private static boolean isTableAs(Tokens tokens, int from) {
        int at = from + (tokens.peek(from).is("if") && tokens.peek(from + 1).is("not") ? 3 : 0);
        at += tokens.peek(at + 1).is(".") ? 3 : 1;
        if (tokens.peek(at).is("(")) {
            do {
                at += 2;
            } while (tokens.peek(at).is(","));
            if (!tokens.peek(at++).is(")")) {
                return false;
            }
        }
        return Stream.of("as", "on", "using", "tablespace", "without").anyMatch(tokens.peek(at)::is)
                || (tokens.peek(at).is("with") && tokens.peek(at + 1).is("("));
    }

    private static Statement createTableAs(Tokens tokens, boolean temporary) {
        boolean ifNotExists = tokens.accept("if", "not", "exists");
        Name name = tokens.qualifiedName();
        List<String> columns = tokens.at("(") ? tokens.nameList() : List.of();
        tokens.accept("using", "heap");
        NoOpParser.skipStorage(tokens);
        if (!temporary && tokens.at("on", "commit")) {
            throw SqlState.INVALID_TABLE_DEFINITION.error(
                    "ON COMMIT can only be used on temporary tables");
        }
        boolean dropOnCommit = dropsOnCommit(tokens);
        tokens.expect("as");
        Statement create =
                new ObjectSyntax.CreateTableAs(
                        name, ifNotExists, columns, QueryParser.query(tokens), withData(tokens));
        return temporary ? new ObjectSyntax.Temporary(create, dropOnCommit) : create;
    }

    private static boolean dropsOnCommit(Tokens tokens) {
        tokens.refuse("on", "commit", "delete", "rows");
        return !tokens.accept("on", "commit", "preserve", "rows")
                && tokens.accept("on", "commit", "drop");
    }

    private static Statement createView(Tokens tokens, boolean orReplace, boolean recursive) {
        Name name = tokens.qualifiedName();
        List<String> columns = recursive || tokens.at("(") ? tokens.nameList() : List.of();
        if (tokens.accept("with")) {
            tokens.parenthesized(() -> tokens.list(() -> viewOption(tokens)));
        }
        tokens.expect("as");
        int start = tokens.peek().start();
        QuerySyntax query = QueryParser.query(tokens);
        if (tokens.parameterCount() > 0) {
            throw SqlState.UNDEFINED_PARAMETER.error("a view cannot have parameters");
        }
        if (tokens.at("with")) {
            throw tokens.unsupported("WITH CHECK OPTION");
        }
        String text = tokens.textFrom(start);
        if (recursive) {
            String self = Names.quote(name.name());
            String list = String.join(", ", columns.stream().map(Names::quote).toList());
            text =
                    "WITH RECURSIVE %s (%s) AS (%s) SELECT %s FROM %s"
                            .formatted(self, list, text, list, self);
            query = QueryParser.query(new Tokens(text, false));
        }
        return new ObjectSyntax.CreateView(name, orReplace, columns, query, text);
    }

    /** Those about security mean nothing without roles. */
    private static String viewOption(Tokens tokens) {
        if (!tokens.atAny("security_barrier", "security_invoker")) {
            throw tokens.unsupported("the view option " + tokens.peek().text());
        }
        String name = tokens.label();
        if (tokens.accept("=")) {
            tokens.next();
        }
        return name;
    }

    /** There are no roles, so an owner only lends its name to a schema that has none. */
    private static Statement createSchema(Tokens tokens) {
        boolean ifNotExists = tokens.accept("if", "not", "exists");
        tokens.accept("authorization");
        String name = tokens.name();
        if (tokens.accept("authorization")) {
            tokens.label();
        }
        if (tokens.atAny("create", "grant")) {
            throw tokens.unsupported("CREATE SCHEMA with elements");
        }
        return new ObjectSyntax.CreateSchema(name, ifNotExists);
    }
}
