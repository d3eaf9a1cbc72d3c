package dev.holdfast.sql.ddl;

import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TableForm;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.system.SystemColumns;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.exec.dml.Insert;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.sql.ast.MaterializedViewSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.bind.query.QueryBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.ddl.table.ConstraintNames;
import dev.holdfast.sql.parse.Parser;

/** Creates and refreshes materialized views. Each is a table that only its query writes. */
record MaterializedViewDdl(BindContext binding, DdlContext context) {
    Result run(MaterializedViewSyntax syntax) {
        if (syntax instanceof MaterializedViewSyntax.Create create) {
            return create(create);
        }
        refresh((MaterializedViewSyntax.Refresh) syntax);
        return Result.of("REFRESH MATERIALIZED VIEW");
    }

    private Result create(MaterializedViewSyntax.Create create) {
        Result empty = Result.of("CREATE MATERIALIZED VIEW");
        QualifiedName name = binding.nameToCreate(create.view().name());
        if (context.catalog().find(name) != null) {
            binding.skipOrThrow(create.ifNotExists(), ConstraintNames.relationExists(name.name()));
            return empty;
        }
        ViewDef source = new ViewBuilder(binding, context).build(create.view());
        if (SchemaDef.isTemporary(source)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "materialized views must not use temporary objects");
        }
        long count =
                fill(
                        TableDef.empty(source.oid(), name).withColumns(SystemColumns.of(source)),
                        source,
                        create.withData());
        return create.withData() ? new Result("SELECT", count, null) : empty;
    }

    private void refresh(MaterializedViewSyntax.Refresh refresh) {
        Definition found = binding.require(refresh.name(), Definition.class, "materialized view");
        if (!(found instanceof TableDef view) || view.form().query() == null) {
            throw (found instanceof TableDef
                            ? SqlState.FEATURE_NOT_SUPPORTED
                            : SqlState.WRONG_OBJECT_TYPE)
                    .error("\"" + found.name() + "\" is not a materialized view");
        }
        TableForm.Materialization query = view.form().query();
        if (refresh.concurrently() && !query.populated()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "CONCURRENTLY cannot be used when the materialized view is not populated");
        } else if (refresh.concurrently() && !refresh.withData()) {
            throw SqlState.SYNTAX_ERROR.error(
                    "REFRESH options CONCURRENTLY and WITH NO DATA cannot be used together");
        } else if (refresh.concurrently()
                && view.indexes().stream().noneMatch(index -> index.unique() && index.isPlain())) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE
                    .error(
                            "cannot refresh materialized view \""
                                    + view.qualifiedName().toFullSql()
                                    + "\" concurrently")
                    .withHint(
                            "Create a unique index with no WHERE clause on one or more columns of the materialized view.");
        }
        fill(view.withStore(context.nextOid()), query.source(), refresh.withData());
    }

    /** Defines the view over a new store, and returns how many rows it then has. */
    private long fill(TableDef empty, ViewDef source, boolean withData) {
        TableDef view =
                empty.withForm(
                        empty.form().withQuery(new TableForm.Materialization(source, withData)));
        new SchemaEditor(context).put(view);
        context.tables().stored(view).rewrittenBy(context.transaction());
        if (!withData) {
            return 0;
        }
        BindContext inside =
                binding.searching(source.searchPath()).within(binding.environment().inside(source));
        Plan rows =
                new QueryBinder(inside)
                        .bind((QuerySyntax) Parser.parse(source.text(), false).statements().get(0))
                        .plan();
        return new Insert(view, view.columns(), rows, null).run(context).count();
    }
}
