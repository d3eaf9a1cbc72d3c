package dev.holdfast.sql.ast;

import java.util.List;

/** A statement that changes rows, after a WITH clause. */
public record WithChangeSyntax(List<QuerySyntax.NamedQuery> tables, Statement change)
        implements Statement {}
