package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TypeDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.system.StandInTypes;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.TypeName;
import dev.holdfast.sql.ast.TypeSyntax;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Resolves the names of types. */
public final class Types {

    /** The first release lacked these, so a schema may have its own type under such a name. */
    private static final Set<TypeKind> YIELDING =
            Set.of(
                    TypeKind.CITEXT,
                    TypeKind.INET,
                    TypeKind.CIDR,
                    TypeKind.BIT,
                    TypeKind.VARBIT,
                    TypeKind.TSVECTOR,
                    TypeKind.TSQUERY,
                    TypeKind.REGCONFIG,
                    TypeKind.JSONPATH,
                    TypeKind.REGTYPE,
                    TypeKind.REGPROC,
                    TypeKind.REGPROCEDURE,
                    TypeKind.REGNAMESPACE,
                    TypeKind.REGROLE,
                    TypeKind.INT2VECTOR,
                    TypeKind.OIDVECTOR);

    private Types() {}

    public static SqlType resolve(TypeName name, BindContext binding) {
        SqlType element = named(name.name(), binding);
        List<Integer> modifiers = name.modifiers();
        if (!modifiers.isEmpty()) {
            TypeKind kind = element.kind();
            if (element.domain() != null) {
                throw SqlState.SYNTAX_ERROR.error(
                        "type modifier is not allowed for type \"" + element + "\"");
            }
            if (modifiers.size()
                    > (kind == TypeKind.NUMERIC || kind == TypeKind.INTERVAL ? 2 : 1)) {
                throw SqlState.INVALID_PARAMETER_VALUE.error("invalid type modifier");
            }
            int scale = modifiers.size() == 1 ? 0 : modifiers.get(1);
            element = element.dataType().withModifiers(kind, modifiers.get(0), scale);
        }
        return name.array() ? SqlType.arrayOf(element) : element;
    }

    /** The fields of a composite type, or of a column definition list. */
    public static List<Composite.Field> fields(
            List<TypeSyntax.Attribute> attributes, BindContext binding) {
        Set<String> names = new HashSet<>();
        List<Composite.Field> fields = new ArrayList<>();
        for (TypeSyntax.Attribute attribute : attributes) {
            if (!names.add(attribute.name())) {
                throw SqlState.DUPLICATE_COLUMN.error(
                        "column \"" + attribute.name() + "\" specified more than once");
            }
            fields.add(new Composite.Field(attribute.name(), resolve(attribute.type(), binding)));
        }
        return List.copyOf(fields);
    }

    private static SqlType named(Name name, BindContext binding) {
        boolean builtIn = name.schema() == null || name.schema().equals(QualifiedName.SYSTEM);
        String serving =
                builtIn
                        ? StandInTypes.resolve(name.name())
                        : QualifiedName.INFORMATION.equals(name.schema())
                                ? StandInTypes.resolveStandard(name.name())
                                : null;
        if (builtIn && binding.hasCatalogTypes() && Set.of("oid", "char").contains(name.name())) {
            return SqlType.of(name.name().equals("oid") ? TypeKind.OID : TypeKind.CODE);
        }
        TypeKind kind = serving == null ? null : TypeKind.ofShortName(serving);
        boolean yields =
                kind != null
                        && (YIELDING.contains(kind)
                                || Set.of("xid", "aclitem", "pg_node_tree").contains(name.name()));
        if (kind != null && kind.isConcrete() && !yields) {
            return SqlType.of(kind);
        }
        if (binding.find(Definition.NameSpace.TYPE, name) instanceof TypeDef type) {
            return type.type();
        }
        if (binding.find(name) instanceof TableDef table && table.name().equals(name.name())) {
            table.columns()
                    .forEach(
                            column ->
                                    binding.dependencies()
                                            .use(Part.column(table.oid(), column.id())));
            return table.rowType();
        }
        if (name.name().equals("citext")) {
            if (binding.hasExtension("citext")) {
                return SqlType.of(TypeKind.CITEXT);
            }
        } else if (kind != null && yields) {
            return SqlType.of(kind);
        }
        if (binding.find(name) instanceof ViewDef) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "the row type of view \"" + name + "\" is not supported here");
        }
        throw PostgresNames.missingType(name, binding.isExact());
    }
}
