package dev.holdfast.sql.ddl;

import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.DryRun;
import dev.holdfast.exec.ddl.FailWithReport;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.exec.ddl.ViolatingRows;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TypeSyntax;
import dev.holdfast.sql.bind.query.CatalogQueries;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.ddl.alter.TableAlteration;
import dev.holdfast.sql.ddl.table.ColumnBuilder;
import dev.holdfast.sql.ddl.table.ConstraintBuilder;
import dev.holdfast.sql.ddl.table.GeneratedColumns;
import dev.holdfast.sql.ddl.table.IndexBuilder;
import dev.holdfast.sql.ddl.table.SequenceBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Runs one statement that changes definitions. */
final class RelationDdl {
    private final BindContext binding;
    private final DdlContext context;
    private final SchemaEditor editor;

    RelationDdl(BindContext binding, DdlContext context) {
        this.binding = binding;
        this.context = context;
        this.editor = new SchemaEditor(context);
    }

    Result run(SchemaSyntax syntax) {
        if (syntax instanceof SchemaSyntax.CreateTable create) {
            createTable(create);
            return Result.of("CREATE TABLE");
        } else if (syntax instanceof SchemaSyntax.CreateIndex create) {
            createIndex(create, false, new FailWithReport(context));
            return Result.of("CREATE INDEX");
        } else if (syntax instanceof SchemaSyntax.CreateSequence create) {
            QualifiedName name = binding.nameToCreate(create.name());
            if (isFree(name, create.ifNotExists())) {
                new SequenceBuilder(binding, context).create(name, create.options());
            }
            return Result.of("CREATE SEQUENCE");
        } else if (syntax instanceof SchemaSyntax.AlterSequence alter) {
            if (isPresent(alter.name(), alter.ifExists())) {
                new SequenceBuilder(binding, context)
                        .alter(
                                binding.require(alter.name(), SequenceDef.class, "sequence"),
                                alter.options());
            }
            return Result.of("ALTER SEQUENCE");
        } else if (syntax instanceof SchemaSyntax.AlterTable alter) {
            alterTable(alter, false, new FailWithReport(context));
            return Result.of("ALTER TABLE");
        } else if (syntax instanceof SchemaSyntax.Rehearsal rehearsal) {
            return DryRun.run(context, breaches -> rehearse(rehearsal.change(), breaches));
        } else if (syntax instanceof SchemaSyntax.Move move) {
            if (isPresent(move.name(), move.ifExists())) {
                new RelationEdits(binding, context).move(move);
            }
            return Result.of("ALTER " + move.kind());
        } else if (syntax instanceof SchemaSyntax.Describe describe) {
            return CatalogQueries.describe(describe, binding).run(context);
        } else if (syntax instanceof SchemaSyntax.Drop drop) {
            new RelationEdits(binding, context).drop(drop);
            return Result.of("DROP " + drop.kind());
        }
        SchemaSyntax.Inert inert = (SchemaSyntax.Inert) syntax;
        inert.relations().forEach(name -> isPresent(name, false));
        return Result.of(inert.tag());
    }

    private void createTable(SchemaSyntax.CreateTable create) {
        QualifiedName name = binding.nameToCreate(create.name());
        if (isFree(name, create.ifNotExists())) {
            TableDef table = TableDef.empty(context.nextOid(), name);
            List<ConstraintSyntax> constraints = new ArrayList<>(create.constraints());
            for (SchemaSyntax.ColumnSyntax column : create.columns()) {
                table = new ColumnBuilder(binding, context).add(table, column, constraints);
            }
            for (SchemaSyntax.ColumnSyntax column : create.columns()) {
                table = new GeneratedColumns(binding).define(table, column);
            }
            // No row can break a rule yet, so NOT VALID means nothing here.
            editor.put(
                    new ConstraintBuilder(binding, context)
                            .add(
                                    table,
                                    constraints.stream()
                                            .map(ConstraintSyntax::validated)
                                            .toList()));
        }
    }

    private void rehearse(Statement change, Consumer<ViolatingRows> breaches) {
        if (change instanceof SchemaSyntax.AlterTable alter) {
            alterTable(alter, true, breaches);
        } else if (change instanceof SchemaSyntax.CreateIndex create) {
            createIndex(create, true, breaches);
        } else if (change instanceof TypeSyntax domain) {
            new TypeDdl(binding, context, breaches).run(domain);
        }
    }

    private void createIndex(
            SchemaSyntax.CreateIndex create, boolean dryRun, Consumer<ViolatingRows> breaches) {
        TableDef table = binding.table(create.table());
        editor.reserve(table);
        if (create.name() == null
                || isFree(table.qualifiedName().sibling(create.name()), create.ifNotExists())) {
            TableDef indexed = new IndexBuilder(binding, context).addIfExpressible(table, create);
            if (indexed != null) {
                editor.tighten(indexed, dryRun, breaches);
            }
        }
    }

    private void alterTable(
            SchemaSyntax.AlterTable alter, boolean dryRun, Consumer<ViolatingRows> breaches) {
        // Old dumps set the owners of sequences and views with ALTER TABLE.
        if (isPresent(alter.table(), alter.ifExists()) && !alter.actions().isEmpty()) {
            new TableAlteration(binding, context, binding.table(alter.table()))
                    .run(alter.actions(), dryRun, breaches);
        }
    }

    private boolean isPresent(Name name, boolean ifExists) {
        if (binding.find(name) != null) {
            return true;
        }
        if (!ifExists) {
            throw SqlState.UNDEFINED_TABLE.error("relation \"" + name + "\" does not exist");
        }
        binding.notice("relation \"" + name + "\" does not exist, skipping");
        return false;
    }

    private boolean isFree(QualifiedName name, boolean ifNotExists) {
        if (context.catalog().find(name) == null) {
            return true;
        }
        if (!ifNotExists) {
            throw SqlState.DUPLICATE_TABLE.error("relation \"" + name.name() + "\" already exists");
        }
        binding.notice("relation \"" + name.name() + "\" already exists, skipping");
        return false;
    }
}
