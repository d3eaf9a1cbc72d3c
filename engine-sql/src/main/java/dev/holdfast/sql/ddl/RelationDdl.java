package dev.holdfast.sql.ddl;

import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.DryRun;
import dev.holdfast.exec.ddl.FailWithReport;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.exec.ddl.ViolatingRows;
import dev.holdfast.sql.ast.AlterAction;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TypeSyntax;
import dev.holdfast.sql.bind.query.CatalogQueries;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.ddl.alter.TableAlteration;
import dev.holdfast.sql.ddl.partition.PartitionDdl;
import dev.holdfast.sql.ddl.partition.TreeAlteration;
import dev.holdfast.sql.ddl.partition.TreeUpdate;
import dev.holdfast.sql.ddl.table.ColumnBuilder;
import dev.holdfast.sql.ddl.table.ConstraintBuilder;
import dev.holdfast.sql.ddl.table.ConstraintNames;
import dev.holdfast.sql.ddl.table.ExactChecks;
import dev.holdfast.sql.ddl.table.GeneratedColumns;
import dev.holdfast.sql.ddl.table.IndexBuilder;
import dev.holdfast.sql.ddl.table.LikeClause;
import dev.holdfast.sql.ddl.table.PartitionedKeys;
import dev.holdfast.sql.ddl.table.SequenceBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Runs one statement that changes definitions. */
record RelationDdl(BindContext binding, DdlContext context) {

    Result run(SchemaSyntax syntax) {
        if (syntax instanceof SchemaSyntax.CreateTable create) {
            createTable(create);
            return Result.of("CREATE TABLE");
        } else if (syntax instanceof SchemaSyntax.CreateIndex create) {
            createIndex(create, false, new FailWithReport(context));
            return Result.of("CREATE INDEX");
        } else if (syntax instanceof SchemaSyntax.CreateSequence create) {
            QualifiedName name = binding.nameToCreate(create.name());
            if (isUnused(name, create.ifNotExists())) {
                new SequenceBuilder(binding, context).create(name, create.options());
            }
            return Result.of("CREATE SEQUENCE");
        } else if (syntax instanceof SchemaSyntax.AlterSequence alter) {
            if (binding.exists(alter.name(), alter.ifExists())) {
                new SequenceBuilder(binding, context)
                        .alter(
                                binding.require(alter.name(), SequenceDef.class, "sequence"),
                                alter.options());
            }
            return Result.of("ALTER SEQUENCE");
        } else if (syntax instanceof SchemaSyntax.AlterTable alter) {
            alterTable(alter, false, new FailWithReport(context));
            return Result.of("ALTER TABLE");
        } else if (syntax instanceof SchemaSyntax.ExplainDdl explain) {
            return DryRun.run(context, onViolation -> dryRun(explain.change(), onViolation));
        } else if (syntax instanceof SchemaSyntax.Move move) {
            if (binding.exists(move.name(), move.ifExists())) {
                new RelationEdits(binding, context).move(move);
            }
            return Result.of("ALTER " + move.kind());
        } else if (syntax instanceof SchemaSyntax.Describe describe) {
            return CatalogQueries.describe(describe, binding).run(context);
        } else if (syntax instanceof SchemaSyntax.Drop drop) {
            new RelationEdits(binding, context).drop(drop);
            return Result.of("DROP " + drop.kind());
        }
        SchemaSyntax.NoOp noOp = (SchemaSyntax.NoOp) syntax;
        for (Name name : noOp.relations()) {
            if (RelationEdits.skippedIndex(binding, name) == null) {
                binding.exists(name, false);
            }
        }
        return Result.of(noOp.tag());
    }

    private void createTable(SchemaSyntax.CreateTable create) {
        QualifiedName name = binding.nameToCreate(create.name());
        if (isUnused(name, create.ifNotExists())) {
            TableDef table = TableDef.empty(context.nextOid(), name);
            List<ConstraintSyntax> constraints = new ArrayList<>(create.constraints());
            if (create.partitionOf() != null) {
                table = new PartitionDdl(binding, context).asPartition(table, create.partitionOf());
            }
            List<LikeClause> likes = new ArrayList<>();
            for (int position = 0; position <= create.columns().size(); position++) {
                for (SchemaSyntax.Like like : create.likes()) {
                    if (like.position() == position) {
                        LikeClause clause = new LikeClause(binding, context, like);
                        table = clause.addNotNulls(clause.addColumns(table));
                        likes.add(clause);
                    }
                }
                if (position < create.columns().size()) {
                    table =
                            new ColumnBuilder(binding, context)
                                    .add(table, create.columns().get(position), constraints);
                }
            }
            for (SchemaSyntax.ColumnSyntax column : create.columns()) {
                table = new GeneratedColumns(binding).define(table, column);
            }
            if (create.partitionKey() != null) {
                table = new PartitionDdl(binding, context).withKey(table, create.partitionKey());
            }
            for (LikeClause like : likes) {
                table = like.addOtherRules(table);
            }
            // No row can break a rule yet, so NOT VALID means nothing here.
            constraints.replaceAll(ConstraintSyntax::validated);
            table = new ConstraintBuilder(binding, context).add(table, constraints);
            if (binding.isExact()) {
                ExactChecks.requireNewParts(table, context.catalog());
            }
            new SchemaEditor(context).put(table);
            for (LikeClause like : likes) {
                like.copyComments(table);
            }
        }
    }

    private void dryRun(Statement change, Consumer<ViolatingRows> onViolation) {
        if (change instanceof SchemaSyntax.AlterTable alter) {
            alterTable(alter, true, onViolation);
        } else if (change instanceof SchemaSyntax.CreateIndex create) {
            createIndex(create, true, onViolation);
        } else if (change instanceof TypeSyntax domain) {
            new TypeDdl(binding, context, onViolation).run(domain);
        }
    }

    private void createIndex(
            SchemaSyntax.CreateIndex create, boolean dryRun, Consumer<ViolatingRows> onViolation) {
        TableDef table = binding.definition(create.table());
        new SchemaEditor(context).reserve(table);
        if (create.name() == null
                || isUnused(table.qualifiedName().sibling(create.name()), create.ifNotExists())) {
            TableDef indexed = new IndexBuilder(binding, context).addIfExpressible(table, create);
            if (indexed != null) {
                if (binding.isExact()) {
                    ExactChecks.requireNewParts(indexed, context.catalog());
                }
                PartitionedKeys.requireInEveryKey(indexed);
                new SchemaEditor(context).tighten(indexed, dryRun, onViolation);
                if (create.table().only() && table.isPartitioned()) {
                    TreeAlteration.keepAlone(context, table);
                } else if (dryRun) {
                    new TreeUpdate(context, onViolation).finishStatement();
                }
            }
        }
    }

    private void alterTable(
            SchemaSyntax.AlterTable alter, boolean dryRun, Consumer<ViolatingRows> onViolation) {
        // Old dumps set the owners of sequences and views with ALTER TABLE.
        if (binding.exists(alter.table(), alter.ifExists()) && !alter.actions().isEmpty()) {
            if (binding.find(alter.table()) instanceof ViewDef
                    && (alter.actions().get(0) instanceof AlterAction.RenameColumn
                            || alter.actions().get(0) instanceof AlterAction.SetDefault)) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "altering a column of a view is not supported");
            }
            TableDef table = binding.definition(alter.table());
            if (table.form().query() != null) {
                throw SqlState.WRONG_OBJECT_TYPE.error(
                        "ALTER TABLE cannot be performed on materialized view \""
                                + table.name()
                                + "\"");
            } else if (table.form().isPlain()) {
                new TableAlteration(binding, context, table)
                        .run(alter.actions(), dryRun, onViolation);
            } else {
                new TreeAlteration(binding, context, table, alter.table().only())
                        .run(alter.actions(), dryRun, onViolation);
            }
        }
    }

    private boolean isUnused(QualifiedName name, boolean ifNotExists) {
        if (context.catalog().find(name) == null) {
            return true;
        }
        binding.skipOrThrow(ifNotExists, ConstraintNames.relationExists(name.name()));
        return false;
    }
}
