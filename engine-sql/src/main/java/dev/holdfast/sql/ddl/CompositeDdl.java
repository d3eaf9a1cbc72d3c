package dev.holdfast.sql.ddl;

import dev.holdfast.catalog.schema.CompositeDef;
import dev.holdfast.catalog.schema.TypeDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Composite;
import dev.holdfast.exec.ddl.CompositeEditor;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.TypeSyntax;
import dev.holdfast.sql.bind.expr.Types;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.ArrayList;
import java.util.List;

/** Creates composite types and changes their fields. */
record CompositeDdl(BindContext binding, DdlContext context) {
    void create(TypeSyntax.CreateComposite create) {
        new SchemaEditor(context)
                .put(
                        new CompositeDef(
                                context.nextOid(),
                                binding.nameToCreate(create.name()),
                                Types.fields(create.attributes(), binding)));
    }

    void alter(TypeDef type, TypeSyntax.AlterAttributes alter) {
        for (TypeSyntax.AttributeEdit edit : alter.edits()) {
            if (!(context.catalog().get(type.oid()) instanceof CompositeDef present)) {
                throw BindContext.undefinedRelation("relation", new Name(null, type.name()));
            }
            List<Composite.Field> fields = new ArrayList<>(present.fields());
            CompositeEditor.Change change = apply(edit, fields, present);
            if (!fields.equals(present.fields())) {
                new CompositeEditor(context)
                        .change(
                                new CompositeDef(
                                        type.oid(), type.qualifiedName(), List.copyOf(fields)),
                                change);
            }
        }
    }

    private CompositeEditor.Change apply(
            TypeSyntax.AttributeEdit edit, List<Composite.Field> fields, CompositeDef type) {
        if (edit instanceof TypeSyntax.AddAttribute add) {
            fields.add(
                    new Composite.Field(
                            unused(add.attribute().name(), type),
                            Types.resolve(add.attribute().type(), binding)));
            return CompositeEditor.Change.ADD;
        } else if (edit instanceof TypeSyntax.RenameAttribute rename) {
            int position = position(rename.name(), type);
            fields.set(
                    position,
                    new Composite.Field(unused(rename.to(), type), fields.get(position).type()));
            return CompositeEditor.Change.RENAME;
        } else if (edit instanceof TypeSyntax.RetypeAttribute retype) {
            fields.set(
                    position(retype.name(), type),
                    new Composite.Field(retype.name(), Types.resolve(retype.type(), binding)));
            return CompositeEditor.Change.RETYPE;
        }
        TypeSyntax.DropAttribute drop = (TypeSyntax.DropAttribute) edit;
        if (!fields.removeIf(field -> field.name().equals(drop.name()))) {
            binding.skipOrThrow(drop.ifExists(), missing(drop.name(), type));
        }
        return CompositeEditor.Change.DROP;
    }

    private static int position(String name, CompositeDef type) {
        int position = new Composite(null, type.fields()).indexOf(name);
        if (position < 0) {
            throw missing(name, type);
        }
        return position;
    }

    private static String unused(String name, CompositeDef type) {
        if (type.fields().stream().anyMatch(field -> field.name().equals(name))) {
            throw SqlState.DUPLICATE_COLUMN.error(describe(name, type) + " already exists");
        }
        return name;
    }

    private static SqlException missing(String name, CompositeDef type) {
        return SqlState.UNDEFINED_COLUMN.error(describe(name, type) + " does not exist");
    }

    private static String describe(String name, CompositeDef type) {
        return "column \"" + name + "\" of relation \"" + type.name() + "\"";
    }
}
