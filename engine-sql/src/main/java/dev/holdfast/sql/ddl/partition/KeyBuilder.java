package dev.holdfast.sql.ddl.partition;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.PartitionKey;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.expr.function.PartitionHash;
import dev.holdfast.sql.ast.PartitionSyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import dev.holdfast.sql.ddl.table.ColumnBuilder;
import dev.holdfast.sql.ddl.table.Immutability;

/** Binds PARTITION BY. */
record KeyBuilder(BindContext binding) {
    private static final int MAX_TERMS = 32;

    PartitionKey build(TableDef table, PartitionSyntax.Key key) {
        if (key.terms().size() > MAX_TERMS) {
            throw SqlState.TOO_MANY_COLUMNS.error(
                    "cannot partition using more than " + MAX_TERMS + " columns");
        } else if (key.strategy() == PartitionKey.Strategy.LIST && key.terms().size() > 1) {
            throw invalid("cannot use \"list\" partition strategy with more than one column");
        }
        return new PartitionKey(
                key.strategy(),
                key.terms().stream().map(term -> term(table, term, key.strategy())).toList());
    }

    private Expr term(TableDef table, Syntax written, PartitionKey.Strategy strategy) {
        Expr term =
                new Coercions(binding)
                        .known(
                                new ExpressionBinder(
                                                binding,
                                                Scope.of("partition key expressions", table, null))
                                        .bind(written));
        if (term.columns().stream().anyMatch(id -> table.column(id).isGenerated())) {
            throw invalid("cannot use generated column in partition key");
        } else if (!Immutability.holds(term)) {
            throw invalid("functions in partition key expression must be marked IMMUTABLE");
        } else if (term.columns().isEmpty()) {
            throw invalid("cannot use constant expression as partition key");
        } else if (!term.type().isComparable()) {
            throw SqlState.UNDEFINED_OBJECT.error(
                    "data type "
                            + term.type()
                            + " has no default operator class for access method \""
                            + (strategy == PartitionKey.Strategy.HASH ? "hash" : "btree")
                            + "\"");
        } else if (strategy == PartitionKey.Strategy.HASH && !PartitionHash.supports(term.type())) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "hash partitioning by type " + term.type() + " is not supported");
        }
        return ColumnBuilder.storable(term);
    }

    private static SqlException invalid(String message) {
        return SqlState.INVALID_OBJECT_DEFINITION.error(message);
    }
}
