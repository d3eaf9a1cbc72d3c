package dev.holdfast.sql.ast;

/** A statement about definitions. */
public sealed interface DdlSyntax extends Statement
        permits SchemaSyntax,
                RoutineSyntax,
                AnnotationSyntax,
                PartitionSyntax,
                MaterializedViewSyntax,
                ObjectSyntax,
                TypeSyntax,
                TriggerSyntax,
                AssertionSyntax {}
