package dev.holdfast.sql.ddl.table;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.KeyOperator;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Makes the indexes behind EXCLUDE constraints and keys WITHOUT OVERLAPS. */
public record ExclusionBuilder(BindContext binding, DdlContext context) {
    private static final String RANGE_METHOD = "gist";
    private static final Set<String> EQUALITY_METHODS = Set.of("btree", "hash");

    /** Adds the index, as the table's last, and the hidden columns that it needs. */
    TableDef addIndex(
            TableDef table,
            ConstraintSyntax.Exclusion exclusion,
            Function<List<String>, String> naming) {
        IndexDef.Shape shape =
                new IndexBuilder(binding, context)
                        .shape(
                                table,
                                exclusion.method(),
                                exclusion.terms(),
                                exclusion.included(),
                                exclusion.predicate());
        List<KeyOperator> operators = new ArrayList<>();
        exclusion.operators().forEach(symbol -> operators.add(operator(symbol, shape.method())));
        if (shape.predicate() != null) {
            operators.add(KeyOperator.EQUAL);
        }
        int oid = context.nextOid();
        HiddenColumns.Key key =
                new HiddenColumns(context)
                        .keyOf(
                                table,
                                oid,
                                shape.terms().stream().map(IndexDef.Term::value).toList(),
                                shape.predicate());
        IndexDef index =
                new IndexDef(
                        oid,
                        naming.apply(IndexBuilder.nameParts(context.catalog(), table, shape)),
                        key.columns(),
                        false,
                        false,
                        oid,
                        shape,
                        List.copyOf(operators));
        requireOperands(key.table(), index);
        return key.table().plus(index);
    }

    /** A key's index, with its last column compared for overlap. */
    static IndexDef withoutOverlaps(TableDef table, IndexDef plain) {
        List<Integer> columns = plain.columns();
        ColumnDef period = table.column(columns.get(columns.size() - 1));
        if (columns.size() < 2) {
            throw SqlState.SYNTAX_ERROR.error(
                    "constraint using WITHOUT OVERLAPS needs at least two columns");
        } else if (!period.type().kind().isRange()) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "column \"" + period.name() + "\" in WITHOUT OVERLAPS is not a range type");
        } else if (plain.nullsNotDistinct()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "NULLS NOT DISTINCT with WITHOUT OVERLAPS is not supported");
        }
        return new IndexDef(
                plain.oid(),
                plain.name(),
                columns,
                true,
                false,
                plain.storeId(),
                new IndexDef.Shape(
                        RANGE_METHOD, plain.shape().terms(), plain.shape().included(), null),
                KeyOperator.temporal(columns.size()));
    }

    public static void requireOperands(TableDef table, IndexDef index) {
        IndexBuilder.requireComparable(table, index.columns());
        for (int i = 0; i < index.operators().size(); i++) {
            SqlType type = table.column(index.columns().get(i)).type();
            if (index.operators().get(i) == KeyOperator.OVERLAPS && type.kind().isNetwork()) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "an exclusion of overlapping networks is not supported");
            } else if (index.operators().get(i) == KeyOperator.OVERLAPS && !type.kind().isRange()) {
                throw (type.isArray() ? SqlState.UNDEFINED_OBJECT : SqlState.UNDEFINED_FUNCTION)
                        .error(
                                "constraint \""
                                        + index.name()
                                        + "\" cannot use the operator && on type "
                                        + type.unbounded())
                        .withHint("Only ranges can be excluded from overlapping.");
            }
        }
    }

    private static KeyOperator operator(String symbol, String method) {
        if (!method.equals(RANGE_METHOD) && !EQUALITY_METHODS.contains(method)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "access method \"" + method + "\" does not support exclusion constraints");
        }
        KeyOperator operator =
                Arrays.stream(KeyOperator.values())
                        .filter(known -> known.symbol().equals(symbol))
                        .findFirst()
                        .orElse(null);
        if (operator == null) {
            throw (symbol.equals("-|-")
                            ? SqlState.FEATURE_NOT_SUPPORTED
                            : SqlState.WRONG_OBJECT_TYPE)
                    .error("operator " + symbol + " is not supported in an exclusion constraint")
                    .withHint("Use =, <> or &&.");
        }
        if (operator != KeyOperator.EQUAL && !method.equals(RANGE_METHOD)) {
            throw SqlState.WRONG_OBJECT_TYPE
                    .error(
                            "access method \""
                                    + method
                                    + "\" does not support the operator "
                                    + symbol)
                    .withHint("Write EXCLUDE USING gist.");
        }
        return operator;
    }
}
