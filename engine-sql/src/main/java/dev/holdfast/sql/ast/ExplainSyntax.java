package dev.holdfast.sql.ast;

/** EXPLAIN of a query or a change. */
public record ExplainSyntax(Statement statement) implements Statement {}
