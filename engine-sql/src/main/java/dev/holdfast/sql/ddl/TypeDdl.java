package dev.holdfast.sql.ddl;

import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.EnumDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TypeDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Enumeration;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.context.TransactionContext;
import dev.holdfast.exec.context.setting.Settings;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.DependencyDropper;
import dev.holdfast.exec.ddl.FailWithReport;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.exec.ddl.TypeEditor;
import dev.holdfast.exec.ddl.ViolatingRows;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.TypeSyntax;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;

/** Runs one statement that creates, changes or drops an enum, a composite type or a domain. */
final class TypeDdl {
    private final BindContext binding;
    private final DdlContext context;
    private final TypeEditor types;

    TypeDdl(BindContext binding, DdlContext context) {
        this(binding, context, new FailWithReport(context));
    }

    TypeDdl(BindContext binding, DdlContext context, Consumer<ViolatingRows> onViolation) {
        this.binding = binding;
        this.context = context;
        this.types = new TypeEditor(context, onViolation);
    }

    Result run(TypeSyntax syntax) {
        if (syntax instanceof TypeSyntax.CreateEnum create) {
            EnumDef type =
                    new EnumDef(context.nextOid(), binding.nameToCreate(create.name()), List.of());
            for (String label : create.labels()) {
                type = type.with(type.enumeration().with(type.labels().size(), label));
            }
            new SchemaEditor(context).put(type);
            return Result.of("CREATE TYPE");
        } else if (syntax instanceof TypeSyntax.CreateComposite create) {
            new CompositeDdl(binding, context).create(create);
            return Result.of("CREATE TYPE");
        } else if (syntax instanceof TypeSyntax.CreateDomain create) {
            types.put(new DomainBuilder(binding, context).create(create));
            return Result.of("CREATE DOMAIN");
        } else if (syntax instanceof TypeSyntax.AlterType alter) {
            alter(require(alter.name(), alter.domain(), false), alter);
            return Result.of(alter.domain() ? "ALTER DOMAIN" : "ALTER TYPE");
        }
        TypeSyntax.DropTypes drop = (TypeSyntax.DropTypes) syntax;
        List<Part> targets = new ArrayList<>();
        for (Name name : drop.names()) {
            if (drop.ifExists() && binding.find(Definition.NameSpace.TYPE, name) == null) {
                binding.notice("type \"" + name + "\" does not exist, skipping");
            } else {
                targets.add(Part.whole(require(name, drop.domain(), true).oid()));
            }
        }
        DependencyDropper.drop(context, targets, drop.cascade(), binding::notice);
        return Result.of(drop.domain() ? "DROP DOMAIN" : "DROP TYPE");
    }

    private void alter(TypeDef type, TypeSyntax.AlterType alter) {
        new SchemaEditor(context).lock(type);
        if (alter.edit() instanceof TypeSyntax.MoveType move) {
            String name = Objects.requireNonNullElse(move.name(), type.name());
            types.redefine(
                    type.withName(
                            move.schema() == null
                                    ? type.qualifiedName().sibling(name)
                                    : binding.nameToCreate(new Name(move.schema(), name))));
        } else if (alter.edit() instanceof TypeSyntax.AlterAttributes attributes) {
            new CompositeDdl(binding, context).alter(type, attributes);
        } else if (alter.domain()) {
            types.put(new DomainBuilder(binding, context).edit((DomainDef) type, alter.edit()));
        } else if (type instanceof EnumDef labels) {
            if (alter.edit() instanceof TypeSyntax.RenameLabel rename) {
                Enumeration old = labels.enumeration();
                EnumDef renamed =
                        labels.with(old.renamed(position(old, rename.label()), rename.to()));
                new LabelRespelling(binding, context, labels, rename.label(), rename.to()).run();
                types.renameLabel(renamed, rename.label());
            } else {
                types.redefine(
                        labels.with(add(labels.enumeration(), (TypeSyntax.AddLabel) alter.edit())));
            }
        } else {
            throw SqlState.WRONG_OBJECT_TYPE.error(type.name() + " is not an enum");
        }
    }

    private Enumeration add(Enumeration labels, TypeSyntax.AddLabel add) {
        if (add.ifNotExists() && labels.find(add.label()) != null) {
            binding.notice("enum label \"" + add.label() + "\" already exists, skipping");
            return labels;
        }
        Enumeration grown =
                labels.with(
                        add.neighbour() == null
                                ? labels.labels().size()
                                : position(labels, add.neighbour()) + (add.after() ? 1 : 0),
                        add.label());
        TransactionContext transaction = context.transactionContext();
        if (binding.isExact()
                && transaction.committed().get().find(labels.identity().oid()) != null) {
            transaction
                    .settings()
                    .set(
                            Settings.newLabelKey(
                                    grown, Objects.requireNonNull(grown.find(add.label()))),
                            "on",
                            true);
        }
        return grown;
    }

    private static int position(Enumeration labels, String text) {
        RankedLabel label = labels.find(text);
        if (label == null) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "\"" + text + "\" is not an existing enum label");
        }
        return labels.labels().indexOf(label);
    }

    private TypeDef require(Name name, boolean domain, boolean dropping) {
        if (!(binding.find(Definition.NameSpace.TYPE, name) instanceof TypeDef type)) {
            if (binding.find(name) instanceof TableDef table && table.name().equals(name.name())) {
                throw (domain || !dropping
                                ? SqlState.WRONG_OBJECT_TYPE
                                : SqlState.DEPENDENT_OBJECTS_STILL_EXIST)
                        .error(name + " is a table's row type")
                        .withHint("Alter or drop the table instead.");
            }
            throw SqlState.UNDEFINED_OBJECT.error("type \"" + name + "\" does not exist");
        }
        if (domain && !(type instanceof DomainDef)) {
            throw SqlState.WRONG_OBJECT_TYPE.error("\"" + name + "\" is not a domain");
        }
        return type;
    }
}
