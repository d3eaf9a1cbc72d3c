package dev.holdfast.sql.ddl;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.DependencyDropper;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.exec.dml.Insert;
import dev.holdfast.sql.ast.DdlSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.ObjectSyntax;
import dev.holdfast.sql.bind.query.QueryBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.List;
import java.util.stream.Stream;

/** Runs one statement of {@link ObjectSyntax}. */
final class ObjectDdl {
    private final BindContext binding;
    private final DdlContext context;
    private final SchemaEditor editor;

    ObjectDdl(BindContext binding, DdlContext context) {
        this.binding = binding;
        this.context = context;
        this.editor = new SchemaEditor(context);
    }

    Result run(ObjectSyntax syntax) {
        if (syntax instanceof ObjectSyntax.CreateView create) {
            editor.put(new ViewBuilder(binding, context).make(create));
            return Result.of("CREATE VIEW");
        } else if (syntax instanceof ObjectSyntax.DropView drop) {
            drop(
                    drop.names().stream().flatMap(name -> view(name, drop.ifExists())),
                    drop.cascade());
            return Result.of("DROP VIEW");
        } else if (syntax instanceof ObjectSyntax.CreateSchema create) {
            createSchema(create);
            return Result.of("CREATE SCHEMA");
        } else if (syntax instanceof ObjectSyntax.DropSchema drop) {
            drop(
                    drop.names().stream().flatMap(name -> schema(name, drop.ifExists())),
                    drop.cascade());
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
        QueryBinder.Bound query = new QueryBinder(binding).bind(create.query());
        List<String> names = ViewBuilder.columnNames(create.columns(), query.names());
        TableDef table = Ddl.createTable(name, names, query.plan().types(), context);
        return create.withData()
                ? new Result(
                        "SELECT",
                        new Insert(table, table.columns(), query.plan(), null).run(context).count(),
                        null)
                : Result.of("CREATE TABLE AS");
    }

    private void createSchema(ObjectSyntax.CreateSchema create) {
        QualifiedName name = QualifiedName.ofSchema(create.name());
        if (create.name().startsWith("pg_") || create.name().equals("information_schema")) {
            throw SqlState.RESERVED_NAME
                    .error("unacceptable schema name \"" + create.name() + "\"")
                    .withDetail("It is reserved for system schemas.");
        }
        if (create.ifNotExists()
                && binding.catalog().find(Definition.NameSpace.SCHEMA, name) != null) {
            binding.notice("schema \"" + create.name() + "\" already exists, skipping");
        } else {
            editor.put(new SchemaDef(context.nextOid(), name));
        }
    }

    private Stream<Definition> view(Name name, boolean ifExists) {
        return binding.find(name) == null
                ? missing(
                        SqlState.UNDEFINED_TABLE, "view \"" + name + "\" does not exist", ifExists)
                : Stream.of(binding.require(name, ViewDef.class, "view"));
    }

    private Stream<Definition> schema(String name, boolean ifExists) {
        Definition schema =
                binding.catalog().find(Definition.NameSpace.SCHEMA, QualifiedName.ofSchema(name));
        return schema == null
                ? missing(
                        SqlState.INVALID_SCHEMA_NAME,
                        "schema \"" + name + "\" does not exist",
                        ifExists)
                : Stream.of(schema);
    }

    private Stream<Definition> missing(SqlState state, String message, boolean ifExists) {
        if (!ifExists) {
            throw state.error(message);
        }
        binding.notice(message + ", skipping");
        return Stream.empty();
    }

    private void drop(Stream<Definition> definitions, boolean cascade) {
        DependencyDropper.drop(
                context,
                definitions.map(definition -> Part.whole(definition.oid())).distinct().toList(),
                cascade,
                binding::notice);
    }
}
