package dev.holdfast.sql.ast;

/** A statement that runs other statements. */
public sealed interface InvokeSyntax extends Statement {
    record Do(String language, String body) implements InvokeSyntax {}

    record CallProcedure(Syntax.Call call) implements InvokeSyntax {}
}
