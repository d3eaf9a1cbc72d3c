package dev.holdfast.sql.ast;

/** A statement, in one of the families that each have a parser and a binder. */
public sealed interface Statement
        permits QuerySyntax,
                ExplainSyntax,
                WithChangeSyntax,
                ChangeSyntax,
                DdlSyntax,
                CopySyntax,
                PrepareSyntax,
                TransactionSyntax,
                MaintenanceSyntax,
                CursorSyntax,
                DiscardSyntax,
                InvokeSyntax {}
