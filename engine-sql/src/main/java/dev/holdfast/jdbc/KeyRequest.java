package dev.holdfast.jdbc;

import dev.holdfast.catalog.schema.Names;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.session.Prepared;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The generated keys that a caller asks for.
 *
 * @param columns the list for a RETURNING clause, or null for no keys
 */
record KeyRequest(@Nullable List<QuerySyntax.Item> columns) {
    static final KeyRequest NONE = new KeyRequest(null);

    static KeyRequest of(int flag) throws SQLException {
        return switch (flag) {
            case Statement.RETURN_GENERATED_KEYS -> new KeyRequest(List.of(QuerySyntax.Item.STAR));
            case Statement.NO_GENERATED_KEYS -> NONE;
            default ->
                    throw JdbcErrors.invalid(
                            flag + " is neither RETURN_GENERATED_KEYS nor NO_GENERATED_KEYS");
        };
    }

    static KeyRequest of(int @Nullable [] positions) throws SQLException {
        if (positions != null && positions.length > 0) {
            throw JdbcErrors.unsupported("generated keys by column number; name the columns");
        }
        return NONE;
    }

    static KeyRequest of(String @Nullable [] names) {
        if (names == null || names.length == 0) {
            return NONE;
        }
        return new KeyRequest(
                Arrays.stream(names)
                        .map(name -> QuerySyntax.Item.column(List.of(), Names.truncate(name)))
                        .toList());
    }

    /** The statements, with RETURNING on each change that lacks it. */
    List<Prepared> addTo(List<Prepared> statements) {
        return columns == null
                ? statements
                : statements.stream().map(each -> each.returning(columns)).toList();
    }
}
