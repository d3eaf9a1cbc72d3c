package dev.holdfast.sql.ddl;

import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.Extensions;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.system.SystemColumns;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.ddl.AnnotationEditor;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.sql.ast.AnnotationSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.ddl.routine.RoutineDdl;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs COMMENT, CREATE EXTENSION and DROP EXTENSION. */
record AnnotationDdl(BindContext binding, DdlContext context) {
    Result run(AnnotationSyntax syntax) {
        if (syntax instanceof AnnotationSyntax.Comment comment) {
            comment(comment);
            return Result.of("COMMENT");
        } else if (syntax instanceof AnnotationSyntax.RoutineComment comment) {
            store(
                    () ->
                            Part.whole(
                                    new RoutineDdl(binding, context)
                                            .require(comment.kind(), comment.routine())
                                            .oid()),
                    comment.text());
            return Result.of("COMMENT");
        } else if (syntax instanceof AnnotationSyntax.CreateCast create) {
            return new CastDdl(binding, context).create(create);
        } else if (syntax instanceof AnnotationSyntax.DropCast drop) {
            return new CastDdl(binding, context).drop(drop);
        } else if (syntax instanceof AnnotationSyntax.CreateExtension create) {
            if (Extensions.isCreated(context.catalog(), create.name())) {
                binding.skipOrThrow(
                        create.ifNotExists() || !binding.isExact(),
                        SqlState.DUPLICATE_OBJECT.error(
                                "extension \"" + create.name() + "\" already exists"));
            } else {
                setExtension(create.name(), schemaFor(create));
            }
            return Result.of("CREATE EXTENSION");
        }
        AnnotationSyntax.DropExtensions drop = (AnnotationSyntax.DropExtensions) syntax;
        for (String name : drop.names()) {
            if (Extensions.isCreated(context.catalog(), name)) {
                setExtension(name, null);
            } else {
                binding.skipOrThrow(
                        drop.ifExists() || !binding.isExact(), missing("extension", name));
            }
        }
        return Result.of("DROP EXTENSION");
    }

    private String schemaFor(AnnotationSyntax.CreateExtension create) {

        try {
            return binding.nameToCreate(new Name(create.schema(), create.name())).schema();
        } catch (SqlException noSchema) {
            // The first release did not look for the schema.
            if (binding.isExact()) {
                throw noSchema;
            }
            return QualifiedName.PUBLIC;
        }
    }

    private void setExtension(String name, @Nullable String text) {
        new AnnotationEditor(context)
                .set(AnnotationDef.Kind.EXTENSION, AnnotationDef.DATABASE, name, text);
    }

    private void comment(AnnotationSyntax.Comment comment) {
        if (comment.kind().equals("index")
                && RelationEdits.skippedIndex(binding, comment.name()) != null) {
            return;
        }
        if (Set.of("table", "index", "sequence", "view", "column").contains(comment.kind())
                && (comment.member() == null || comment.kind().equals("column"))) {
            binding.exists(comment.name(), false);
        }
        store(() -> target(comment), comment.text());
    }

    private void store(Supplier<@Nullable Part> finder, @Nullable String text) {
        Part target;
        try {
            target = finder.get();
        } catch (SqlException nothing) {
            // The first release accepted such a comment.
            binding.skipOrThrow(!binding.isExact(), nothing);
            return;
        }
        if (target != null && !context.catalog().get(target.oid()).qualifiedName().isSystem()) {
            new AnnotationEditor(context)
                    .set(AnnotationDef.Kind.COMMENT, target, "", "".equals(text) ? null : text);
        }
    }

    /** Null for what is built in. */
    private @Nullable Part target(AnnotationSyntax.Comment comment) {
        Name name = comment.name();
        String kind = comment.kind();
        String member = comment.member();
        if (kind.equals("extension") && name.name().equals(Extensions.PLPGSQL)) {
            return null;
        }
        Definition found =
                switch (kind) {
                    case "extension" ->
                            AnnotationDef.find(
                                    binding.catalog(),
                                    AnnotationDef.Kind.EXTENSION,
                                    AnnotationDef.DATABASE,
                                    name.name());
                    case "schema" ->
                            binding.catalog()
                                    .find(
                                            Definition.NameSpace.SCHEMA,
                                            QualifiedName.ofSchema(name.name()));
                    case "type", "domain" -> binding.find(Definition.NameSpace.TYPE, name);
                    default -> binding.exists(name, false) ? binding.find(name) : null;
                };
        if (found == null) {
            throw missing(kind.equals("domain") ? "type" : kind, name.toString());
        }
        if (kind.equals("trigger") && member != null) {
            return trigger(found, member);
        }
        IndexDef index = found instanceof TableDef table ? table.findIndex(name.name()) : null;
        if (kind.equals("index") && index != null) {
            return Part.index(found.oid(), index.oid());
        }
        if (index != null
                || !(kind.equals(found instanceof DomainDef ? "domain" : found.kindName())
                        || Set.of("column", "type", "extension").contains(kind))) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "\""
                            + name.name()
                            + "\" is not "
                            + (kind.equals("index") ? "an " : "a ")
                            + kind);
        }
        return member == null
                ? Part.whole(found.oid())
                : kind.equals("column") ? column(found, member) : constraint(found, member);
    }

    /** Null for one that calls Java and is stored only as a constraint. */
    private @Nullable Part trigger(Definition relation, String name) {
        TriggerDef trigger =
                (relation instanceof ViewDef view ? view.asTable() : relation)
                                instanceof TableDef table
                        ? TriggerDef.find(binding.catalog(), table, name)
                        : relation instanceof ViewDef view
                                ? TriggerDef.find(binding.catalog(), view.asTable(), name)
                                : null;
        if (trigger == null) {
            throw SqlState.UNDEFINED_OBJECT.error(
                    "trigger \""
                            + name
                            + "\" for table \""
                            + relation.name()
                            + "\" does not exist");
        }
        return trigger.isStored() ? Part.whole(trigger.oid()) : null;
    }

    private static Part column(Definition relation, String name) {
        for (ColumnDef column : SystemColumns.of(relation)) {
            if (column.name().equals(name)) {
                return Part.column(relation.oid(), column.id());
            }
        }
        throw SqlState.UNDEFINED_COLUMN.error(
                "column \"" + name + "\" of relation \"" + relation.name() + "\" does not exist");
    }

    private static Part constraint(Definition owner, String name) {
        for (ConstraintDef constraint :
                owner instanceof DomainDef domain
                        ? domain.constraints()
                        : ((TableDef) owner).constraints()) {
            if (constraint.name().equals(name)) {
                return Part.constraint(owner.oid(), constraint.oid());
            }
        }
        throw SqlState.UNDEFINED_OBJECT.error(
                "constraint \""
                        + name
                        + "\" for "
                        + owner.kindName()
                        + " \""
                        + owner.name()
                        + "\" does not exist");
    }

    private static SqlException missing(String kind, String name) {
        return (kind.equals("schema") ? SqlState.INVALID_SCHEMA_NAME : SqlState.UNDEFINED_OBJECT)
                .error(kind + " \"" + name + "\" does not exist");
    }
}
