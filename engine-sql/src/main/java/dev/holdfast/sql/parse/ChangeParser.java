package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Statement;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses the statements that change rows. */
final class ChangeParser {
    private ChangeParser() {}

    static @Nullable Statement statement(Tokens tokens) {
        return tokens.accept("insert", "into") ? insert(tokens) : null;
    }

    private static ChangeSyntax insert(Tokens tokens) {
        Name table = tokens.qualifiedName();
        String alias = tokens.accept("as") ? tokens.name() : null;
        List<String> columns =
                tokens.at("(") && !QueryParser.atSubquery(tokens) ? tokens.nameList() : List.of();
        ChangeSyntax.Overriding overriding =
                tokens.accept("overriding", "system", "value")
                        ? ChangeSyntax.Overriding.SYSTEM_VALUE
                        : tokens.accept("overriding", "user", "value")
                                ? ChangeSyntax.Overriding.USER_VALUE
                                : ChangeSyntax.Overriding.NONE;
        QuerySyntax source =
                tokens.accept("default", "values")
                        ? new QuerySyntax.ValuesList(List.of(List.of()))
                        : tokens.at("(")
                                ? tokens.parenthesized(() -> QueryParser.query(tokens))
                                : QueryParser.query(tokens);
        tokens.refuse("on", "conflict");
        return new ChangeSyntax.InsertInto(
                table,
                alias,
                columns,
                overriding,
                source,
                tokens.accept("returning") ? QueryParser.items(tokens) : List.of());
    }
}
