package dev.holdfast.sql.bind.schema;

import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.run.Result;
import dev.holdfast.exec.schema.Dropper;
import dev.holdfast.exec.schema.SchemaEditor;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.bind.Binding;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Runs one statement that changes definitions. */
public final class SchemaChanges {
    private final Binding binding;
    private final Execution execution;
    private final SchemaEditor editor;

    public SchemaChanges(Binding binding, Execution execution) {
        this.binding = binding;
        this.execution = execution;
        this.editor = new SchemaEditor(execution);
    }

    public Result run(SchemaSyntax syntax) {
        if (syntax instanceof SchemaSyntax.CreateTable create) {
            createTable(create);
            return Result.of("CREATE TABLE");
        } else if (syntax instanceof SchemaSyntax.CreateIndex create) {
            createIndex(create);
            return Result.of("CREATE INDEX");
        } else if (syntax instanceof SchemaSyntax.CreateSequence create) {
            QualifiedName name = binding.nameToCreate(create.name());
            if (isFree(name, create.ifNotExists())) {
                new SequenceMaker(binding, execution)
                        .create(name, create.options(), SqlType.BIGINT, null);
            }
            return Result.of("CREATE SEQUENCE");
        } else if (syntax instanceof SchemaSyntax.AddConstraint add) {
            editor.put(
                    new ConstraintMaker(binding, execution)
                            .add(locked(add.table()), List.of(add.constraint())));
            return Result.of("ALTER TABLE");
        }
        dropTables((SchemaSyntax.DropTable) syntax);
        return Result.of("DROP TABLE");
    }

    private void createTable(SchemaSyntax.CreateTable create) {
        QualifiedName name = binding.nameToCreate(create.name());
        if (isFree(name, create.ifNotExists())) {
            TableDef table = TableDef.empty(execution.nextOid(), name);
            List<ConstraintSyntax> constraints = new ArrayList<>(create.constraints());
            for (SchemaSyntax.ColumnSyntax column : create.columns()) {
                table = new ColumnMaker(binding, execution).add(table, column, constraints);
            }
            table = new ConstraintMaker(binding, execution).add(table, constraints);
            // No row can break a rule yet, so NOT VALID means nothing here.
            editor.put(
                    table.withConstraints(
                            table.constraints().stream()
                                    .map(each -> each.withValidated(each.enforced()))
                                    .toList()));
        }
    }

    private void createIndex(SchemaSyntax.CreateIndex create) {
        TableDef table = locked(create.table());
        if (create.name() == null
                || isFree(table.qualifiedName().sibling(create.name()), create.ifNotExists())) {
            editor.put(new ConstraintMaker(binding, execution).addIndex(table, create));
        }
    }

    private void dropTables(SchemaSyntax.DropTable drop) {
        Set<Integer> doomed = new LinkedHashSet<>();
        for (Name name : drop.names()) {
            if (binding.find(name) != null) {
                doomed.add(locked(name).oid());
            } else if (drop.ifExists()) {
                binding.notice("table \"" + name + "\" does not exist, skipping");
            } else {
                throw SqlState.UNDEFINED_TABLE.error("table \"" + name + "\" does not exist");
            }
        }
        Dropper.drop(
                execution,
                doomed.stream().map(Part::whole).toList(),
                drop.cascade(),
                binding::notice);
    }

    private TableDef locked(Name name) {
        TableDef table = binding.table(name);
        editor.lock(table);
        return table;
    }

    private boolean isFree(QualifiedName name, boolean ifNotExists) {
        if (execution.catalog().find(name) == null) {
            return true;
        }
        if (!ifNotExists) {
            throw SqlState.DUPLICATE_TABLE.error("relation \"" + name.name() + "\" already exists");
        }
        binding.notice("relation \"" + name.name() + "\" already exists, skipping");
        return false;
    }
}
