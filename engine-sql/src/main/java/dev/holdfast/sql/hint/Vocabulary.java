package dev.holdfast.sql.hint;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.lex.Lexer;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** The words that a statement could use, for completion and for suggestions. */
public record Vocabulary(Catalog catalog) {
    public static final List<String> KEYWORDS =
            List.of(
                    """
            SELECT FROM WHERE INSERT INTO VALUES UPDATE SET DELETE CREATE TABLE ALTER DROP ACTION ADD ALL ALWAYS
            AND ASC BEGIN BETWEEN BIGINT BOOLEAN BYTEA CASCADE CASE CAST CHECK CHECKPOINT COLUMN COMMIT CONFLICT
            CONSTRAINT CONSTRAINTS COPY CROSS DATE DEFAULT DEFERRABLE DEFERRED DESC DESCRIBE DISTINCT DOMAIN
            ELSE END ENFORCED EXCEPT EXCLUDE EXISTS EXPLAIN FALSE FETCH FOREIGN FULL GENERATED GROUP HAVING
            IDENTITY IMMEDIATE INDEX INITIALLY INNER INTEGER INTERSECT INTERVAL JOIN KEY LEFT LIKE LIMIT MATCH
            MERGE NOT NOTHING NULL NULLS NUMERIC OFFSET ORDER OUTER PRIMARY REFERENCES RELEASE RENAME RESTRICT
            RETURNING RIGHT ROLLBACK SAVEPOINT SCHEMA SEQUENCE SERIAL SHOW SMALLINT TEMPORARY TEXT THEN
            TIMESTAMP TIMESTAMPTZ TRUE TRUNCATE TYPE UNION UNIQUE USING UUID VACUUM VALID VALIDATE VARCHAR VIEW
            WHEN WITH"""
                            .split("\\s+", -1));

    public List<String> functions() {
        return catalog.functions().names().stream().sorted().toList();
    }

    /** The words and quoted names of a text, up to its first fault. */
    public static List<Token> names(String sql) {
        List<Token> names = new ArrayList<>();
        Lexer lexer = new Lexer(sql, 0, false);
        try {
            for (Token token = lexer.next(); token.kind() != Token.Kind.END; token = lexer.next()) {
                if (token.kind() == Token.Kind.WORD || token.kind() == Token.Kind.QUOTED_NAME) {
                    names.add(token);
                }
            }
            return names;
        } catch (SqlException unfinished) {
            return names;
        }
    }

    public List<String> relations() {
        return catalog.withBuiltIn().stream()
                .flatMap(definition -> definition.claimedNames().stream().limit(1))
                .map(QualifiedName::name)
                .toList();
    }

    public List<String> columns(String sql) {
        return tablesOf(sql).stream()
                .flatMap(table -> table.columns().stream())
                .map(ColumnDef::name)
                .distinct()
                .toList();
    }

    public List<String> constraints(String sql) {
        return tablesOf(sql).stream()
                .flatMap(table -> table.constraints().stream())
                .map(ConstraintDef::name)
                .distinct()
                .toList();
    }

    /** The tables that the text names, or all of the user's if it names none. */
    private List<TableDef> tablesOf(String sql) {
        Set<String> words = names(sql).stream().map(Token::text).collect(Collectors.toSet());
        List<TableDef> all = catalog.all(TableDef.class);
        List<TableDef> named = all.stream().filter(table -> words.contains(table.name())).toList();
        return named.isEmpty() ? all.stream().filter(table -> !table.isSystem()).toList() : named;
    }
}
