package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.system.SystemView;
import dev.holdfast.catalog.system.TableDescription;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Query;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Values;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Binds what reads definitions as rows. A bound statement lasts only as long as its catalog. */
public final class CatalogQueries {
    private CatalogQueries() {}

    static Plan rowsOf(SystemView view, Catalog catalog) {
        return values(view.columns(), rows -> view.source().write(catalog, rows));
    }

    public static Command describe(SchemaSyntax.Describe describe, BindContext binding) {
        Definition relation = binding.require(describe.relation(), Definition.class, "table");
        if (relation instanceof SequenceDef) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "\"" + relation.name() + "\" is not a table or a view");
        }
        return new Query(
                values(
                        TableDescription.COLUMNS,
                        rows -> TableDescription.write(binding.catalog(), relation, rows)),
                TableDescription.COLUMNS.stream().map(ColumnDef::name).toList(),
                false);
    }

    private static Plan values(List<ColumnDef> columns, Consumer<SystemView.Sink> source) {
        List<SqlType> types = columns.stream().map(ColumnDef::type).toList();
        List<List<Expr>> rows = new ArrayList<>();
        source.accept(
                cells -> {
                    List<Expr> row = new ArrayList<>();
                    for (Object cell : cells) {
                        row.add(new Expr.Constant(types.get(row.size()), cell));
                    }
                    rows.add(row);
                });
        return new Values(types, rows);
    }
}
