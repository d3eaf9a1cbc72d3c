package dev.holdfast.sql.ast;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement about views, schemas, temporary objects, or a table made from a query. */
public sealed interface ObjectSyntax extends DdlSyntax {
    /** {@code text} is the source of {@code query}. */
    record CreateView(
            Name name, boolean orReplace, List<String> columns, QuerySyntax query, String text)
            implements ObjectSyntax {}

    record CreateTableAs(
            Name name,
            boolean ifNotExists,
            List<String> columns,
            QuerySyntax query,
            boolean withData)
            implements ObjectSyntax {}

    record CreateSchema(String name, boolean ifNotExists) implements ObjectSyntax {}

    record DropSchema(List<String> names, boolean ifExists, boolean cascade)
            implements ObjectSyntax {}

    /** A CREATE statement with TEMPORARY. */
    record Temporary(Statement create, boolean dropOnCommit) implements ObjectSyntax {}

    /** The query of CREATE TABLE AS, or null for any other statement. */
    static @Nullable QuerySyntax queryOf(Statement statement) {
        return (statement instanceof Temporary temporary ? temporary.create() : statement)
                        instanceof CreateTableAs create
                ? create.query()
                : null;
    }
}
