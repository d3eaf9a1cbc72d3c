package dev.holdfast.sql.ast;

/** A statement that fills a materialized view. */
public sealed interface MaterializedViewSyntax extends DdlSyntax {
    record Create(ObjectSyntax.CreateView view, boolean ifNotExists, boolean withData)
            implements MaterializedViewSyntax {}

    record Refresh(Name name, boolean concurrently, boolean withData)
            implements MaterializedViewSyntax {}
}
