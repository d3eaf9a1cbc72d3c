package dev.holdfast.sql.ast;

/**
 * What PostgreSQL asks of a statement beyond its syntax tree. It counts only with {@code
 * postgres_exact}.
 */
public sealed interface Requirement {
    record OutsideTransaction(String statement) implements Requirement {}

    record Relation(Name name) implements Requirement {}

    record Routine(RoutineSyntax.Signature signature) implements Requirement {}

    record Trigger(String name, Name table) implements Requirement {}

    record Schema(String name) implements Requirement {}

    /** The name of a parameter in WITH or SET. */
    record StorageParameter(String name) implements Requirement {}
}
