package dev.holdfast.sql.dump;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.system.SystemColumns;
import dev.holdfast.catalog.text.Literals;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.lex.Lexer;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The statements that create a view. Its text knows its inputs as they were when it was made, so
 * each input that has changed since is given back its old name and columns by a WITH query.
 */
record ViewScript(Catalog catalog, ViewDef view) {
    private record Mention(Token schema, Token name) {}

    List<String> statements() {
        String create =
                "CREATE VIEW "
                        + view.qualifiedName().toFullSql()
                        + (view.columnNames().isEmpty()
                                ? ""
                                : " (" + quoted(view.columnNames()) + ")")
                        + " AS "
                        + query();
        boolean usualPath =
                view.searchPath().stream()
                        .filter(schema -> !schema.equals("$user"))
                        .toList()
                        .equals(List.of(QualifiedName.PUBLIC));
        return usualPath
                ? List.of(create)
                : List.of(
                        "SET search_path = "
                                + (view.searchPath().isEmpty()
                                        ? "''"
                                        : view.searchPath().stream()
                                                .map(Literals::quote)
                                                .collect(Collectors.joining(", "))),
                        create,
                        "SET search_path = public");
    }

    private String query() {
        List<ViewDef.Input> changed =
                view.inputs().stream()
                        .filter(input -> catalog.find(input.oid()) != null && !isUnchanged(input))
                        .toList();
        Map<String, String> standIns = new LinkedHashMap<>();
        String text = view.text();
        for (ViewDef.Input input : changed) {
            String name = input.written();
            List<Mention> mentions = mentions(text, input.written());
            for (int i = mentions.size() - 1; i >= 0; i--) {
                name = mentions.get(i).name.text();
                text =
                        text.substring(0, mentions.get(i).schema.start())
                                + text.substring(mentions.get(i).name.start());
            }
            String clash = standIns.put(name, select(input));
            if (clash != null && !clash.equals(select(input))) {
                throw SqlState.FEATURE_NOT_SUPPORTED
                        .error(
                                "cannot dump view \""
                                        + view.name()
                                        + "\", which reads two changed relations that were both named \""
                                        + name
                                        + "\"")
                        .withHint("Create the view again.");
            }
        }
        return standIns.isEmpty()
                ? text
                : "WITH "
                        + standIns.entrySet().stream()
                                .map(
                                        each ->
                                                Names.quote(each.getKey())
                                                        + " AS ("
                                                        + each.getValue()
                                                        + ")")
                                .collect(Collectors.joining(", "))
                        + " SELECT * FROM ("
                        + text
                        + ") AS original";
    }

    private boolean isUnchanged(ViewDef.Input input) {
        Definition relation = catalog.get(input.oid());
        QualifiedName name = relation.qualifiedName();
        Definition onPath =
                Stream.concat(Stream.of(QualifiedName.SYSTEM), view.searchPath().stream())
                        .map(schema -> catalog.find(new QualifiedName(schema, input.written())))
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse(null);
        boolean sameName =
                input.written().equals(name.schema() + "." + name.name())
                        || (onPath != null && onPath.oid() == relation.oid());
        List<ColumnDef> columns = SystemColumns.of(relation);
        boolean sameColumns =
                columns.stream().map(ColumnDef::name).toList().equals(input.names())
                        && columns.stream().map(ColumnDef::id).toList().equals(input.positions());
        return sameName && sameColumns;
    }

    private String select(ViewDef.Input input) {
        Definition relation = catalog.get(input.oid());
        return SystemColumns.of(relation).stream()
                .filter(column -> input.positions().contains(column.id()))
                .map(
                        column ->
                                Names.quote(column.name())
                                        + " AS "
                                        + Names.quote(
                                                input.names()
                                                        .get(
                                                                input.positions()
                                                                        .indexOf(column.id()))))
                .collect(
                        Collectors.joining(
                                ", ", "SELECT ", " FROM " + relation.qualifiedName().toFullSql()));
    }

    /** Where the text has {@code written} as a schema and a name. */
    private static List<Mention> mentions(String text, String written) {
        List<Mention> found = new ArrayList<>();
        Lexer lexer = new Lexer(text, 0, false);
        for (Token schema = lexer.next(), dot = lexer.next(), name = lexer.next();
                name.kind() != Token.Kind.END;
                schema = dot, dot = name, name = lexer.next()) {
            if (dot.is(".") && written.equals(schema.text() + "." + name.text())) {
                found.add(new Mention(schema, name));
            }
        }
        return found;
    }

    private static String quoted(List<String> names) {
        return names.stream().map(Names::quote).collect(Collectors.joining(", "));
    }
}
