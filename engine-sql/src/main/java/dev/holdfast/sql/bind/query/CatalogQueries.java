package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.system.TableDescription;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Query;
import dev.holdfast.exec.query.Values;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Binds {@code describe}. A bound statement lasts only as long as its catalog. */
public final class CatalogQueries {
    private CatalogQueries() {}

    public static Command describe(SchemaSyntax.Describe describe, BindContext binding) {
        Definition relation = binding.require(describe.relation(), Definition.class, "table");
        if (relation instanceof SequenceDef) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "\"" + relation.name() + "\" is not a table or a view");
        }
        List<List<Expr>> rows = new ArrayList<>();
        TableDescription.write(
                binding.catalog(),
                relation,
                cells ->
                        rows.add(
                                Arrays.stream(cells)
                                        .<Expr>map(cell -> new Expr.Constant(SqlType.TEXT, cell))
                                        .toList()));
        return new Query(
                new Values(TableDescription.COLUMNS.stream().map(ColumnDef::type).toList(), rows),
                TableDescription.COLUMNS.stream().map(ColumnDef::name).toList(),
                false);
    }
}
