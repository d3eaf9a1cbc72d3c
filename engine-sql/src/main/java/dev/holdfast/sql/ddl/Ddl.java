package dev.holdfast.sql.ddl;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.sql.ast.AnnotationSyntax;
import dev.holdfast.sql.ast.AssertionSyntax;
import dev.holdfast.sql.ast.DdlSyntax;
import dev.holdfast.sql.ast.MaterializedViewSyntax;
import dev.holdfast.sql.ast.ObjectSyntax;
import dev.holdfast.sql.ast.PartitionSyntax;
import dev.holdfast.sql.ast.RoutineSyntax;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.TriggerSyntax;
import dev.holdfast.sql.ast.TypeSyntax;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.ddl.partition.PartitionDdl;
import dev.holdfast.sql.ddl.partition.TreeUpdate;
import dev.holdfast.sql.ddl.routine.RoutineDdl;
import java.util.List;

/** Hands a DDL statement to the class that runs its family. */
public final class Ddl {
    private Ddl() {}

    /** Creates a table whose columns have no defaults and no constraints. */
    public static TableDef createTable(
            QualifiedName name, List<String> columnNames, List<SqlType> types, DdlContext context) {
        TableDef table = TableDef.empty(context.nextOid(), name);
        for (int id = 0; id < columnNames.size(); id++) {
            table =
                    table.plus(
                            new ColumnDef(
                                    id,
                                    columnNames.get(id),
                                    types.get(id),
                                    null,
                                    ColumnDef.Identity.NONE));
        }
        new SchemaEditor(context).put(table);
        return table;
    }

    /** Names are resolved as it runs, since a definition may refer to those made just before it. */
    public static Result run(
            DdlSyntax statement, BindContext binding, WriteContext statementContext) {
        DdlContext context = new DdlContext(statementContext);
        Result result = dispatch(statement, binding, context);
        if (!context.changedPartitioning().isEmpty()) {
            new TreeUpdate(context).finishStatement();
        }
        return result;
    }

    private static Result dispatch(DdlSyntax statement, BindContext binding, DdlContext context) {
        if (statement instanceof PartitionSyntax partition) {
            return new PartitionDdl(binding, context).run(partition);
        } else if (statement instanceof MaterializedViewSyntax view) {
            return new MaterializedViewDdl(binding, context).run(view);
        } else if (statement instanceof ObjectSyntax object) {
            return new ObjectDdl(binding, context).run(object);
        } else if (statement instanceof AnnotationSyntax annotation) {
            return new AnnotationDdl(binding, context).run(annotation);
        } else if (statement instanceof TypeSyntax type) {
            return new TypeDdl(binding, context).run(type);
        } else if (statement instanceof AssertionSyntax assertion) {
            return new AssertionDdl(binding, context).run(assertion);
        } else if (statement instanceof RoutineSyntax routine) {
            return new RoutineDdl(binding, context).run(routine);
        } else if (statement instanceof TriggerSyntax trigger) {
            return new TriggerDdl(binding, context).run(trigger);
        }
        return new RelationDdl(binding, context).run((SchemaSyntax) statement);
    }
}
