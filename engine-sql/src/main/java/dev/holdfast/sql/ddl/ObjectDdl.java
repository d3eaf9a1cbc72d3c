package dev.holdfast.sql.ddl;

import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Extensions;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.DependencyDropper;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.exec.dml.Insert;
import dev.holdfast.sql.ast.DdlSyntax;
import dev.holdfast.sql.ast.ObjectSyntax;
import dev.holdfast.sql.bind.Binder;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Runs one statement of {@link ObjectSyntax}. */
record ObjectDdl(BindContext binding, DdlContext context) {

    Result run(ObjectSyntax syntax) {
        if (syntax instanceof ObjectSyntax.CreateView create) {
            new SchemaEditor(context).put(new ViewBuilder(binding, context).build(create));
            return Result.of("CREATE VIEW");

        } else if (syntax instanceof ObjectSyntax.CreateSchema create) {
            createSchema(create);
            return Result.of("CREATE SCHEMA");
        } else if (syntax instanceof ObjectSyntax.DropSchema drop) {
            dropSchemas(drop);
            return Result.of("DROP SCHEMA");
        } else if (syntax instanceof ObjectSyntax.CreateTableAs create) {
            return createTableAs(create);
        }
        return temporary((ObjectSyntax.Temporary) syntax);
    }

    private Result temporary(ObjectSyntax.Temporary syntax) {
        Catalog before = context.catalog();
        Result result = Ddl.run((DdlSyntax) syntax.create(), binding.creatingTemporary(), context);
        if (syntax.dropOnCommit()) {
            context.catalog().all(TableDef.class).stream()
                    .filter(table -> before.find(table.oid()) == null)
                    .forEach(table -> context.dropOnCommit(table.oid()));
        }
        return result;
    }

    private Result createTableAs(ObjectSyntax.CreateTableAs create) {
        QualifiedName name = binding.nameToCreate(create.name());
        if (create.ifNotExists() && binding.catalog().find(name) != null) {
            binding.notice("relation \"" + name.name() + "\" already exists, skipping");
            return Result.of("CREATE TABLE AS");
        }
        Command fill =
                Binder.query(
                        create.query(),
                        binding,
                        query -> {
                            List<String> names =
                                    ViewBuilder.columnNames(create.columns(), query.names());
                            TableDef table =
                                    Ddl.createTable(name, names, query.plan().types(), context);
                            return new Insert(table, table.columns(), query.plan(), null);
                        });
        return create.withData()
                ? new Result("SELECT", fill.run(context).count(), null)
                : Result.of("CREATE TABLE AS");
    }

    private void createSchema(ObjectSyntax.CreateSchema create) {
        QualifiedName name = QualifiedName.ofSchema(create.name());
        if (create.name().startsWith("pg_") || create.name().equals("information_schema")) {
            throw SqlState.RESERVED_NAME
                    .error("unacceptable schema name \"" + create.name() + "\"")
                    .withDetail("It is reserved for system schemas.");
        }
        if (create.ifNotExists() && findSchema(create.name()) != null) {
            binding.notice("schema \"" + create.name() + "\" already exists, skipping");
        } else {
            new SchemaEditor(context).put(new SchemaDef(context.nextOid(), name));
        }
    }

    private void dropSchemas(ObjectSyntax.DropSchema drop) {
        Set<Part> targets = new LinkedHashSet<>();
        for (String name : drop.names()) {
            Definition schema = findSchema(name);
            if (schema != null) {
                targets.add(Part.whole(schema.oid()));
                targets.addAll(extensionsIn(name, drop.cascade()));
            } else {
                binding.skipOrThrow(
                        drop.ifExists(),
                        SqlState.INVALID_SCHEMA_NAME.error(
                                "schema \"" + name + "\" does not exist"));
            }
        }
        DependencyDropper.drop(context, List.copyOf(targets), drop.cascade(), binding::notice);
    }

    /** The first release let a schema with an extension go without CASCADE. */
    private List<Part> extensionsIn(String schema, boolean cascade) {
        List<Part> parts = new ArrayList<>();
        for (AnnotationDef extension :
                AnnotationDef.all(binding.catalog(), AnnotationDef.Kind.EXTENSION)) {
            if (Extensions.schemaOf(extension).equals(schema)) {
                if (!cascade && binding.isExact()) {
                    throw SqlState.DEPENDENT_OBJECTS_STILL_EXIST
                            .error(
                                    "cannot drop schema "
                                            + schema
                                            + " because other objects depend on it")
                            .withDetail(
                                    "extension "
                                            + extension.label()
                                            + " depends on schema "
                                            + schema)
                            .withHint("Use DROP ... CASCADE to drop the dependent objects too.");
                }
                parts.add(Part.whole(extension.oid()));
            }
        }
        return parts;
    }

    private @Nullable Definition findSchema(String name) {
        return binding.catalog().find(Definition.NameSpace.SCHEMA, QualifiedName.ofSchema(name));
    }
}
