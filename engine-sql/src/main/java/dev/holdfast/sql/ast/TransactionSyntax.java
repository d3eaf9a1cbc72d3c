package dev.holdfast.sql.ast;

/** A statement that starts or ends a transaction. */
public sealed interface TransactionSyntax extends Statement {
    record Begin() implements TransactionSyntax {}

    record Commit() implements TransactionSyntax {}

    record Rollback() implements TransactionSyntax {}
}
