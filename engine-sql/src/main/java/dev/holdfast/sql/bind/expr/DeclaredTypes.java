package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.schema.CompositeDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.RoutineType;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.system.SystemColumns;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.sql.ast.DeclaredType;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.RoutineSyntax;
import dev.holdfast.sql.ast.TypeName;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Resolves the types that routines declare for their parameters, results and variables. */
public final class DeclaredTypes {
    private DeclaredTypes() {}

    public static RoutineType inSignature(DeclaredType declared, BindContext binding) {
        RoutineType.Pseudo pseudo = pseudo(declared);
        return pseudo != null ? RoutineType.of(pseudo) : RoutineType.of(resolve(declared, binding));
    }

    /** The type with its modifiers. A path of {@code %TYPE} must end in a column. */
    public static SqlType resolve(DeclaredType declared, BindContext binding) {
        RoutineType.Pseudo pseudo = pseudo(declared);
        if (pseudo == RoutineType.Pseudo.RECORD || pseudo == RoutineType.Pseudo.REFCURSOR) {
            return RoutineType.of(pseudo).type();
        }
        if (pseudo != null) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "a variable cannot have the pseudo-type " + pseudo.sqlName());
        }
        if (declared instanceof DeclaredType.Named named) {
            TypeName name = named.name();
            boolean isView =
                    binding.find(Definition.NameSpace.TYPE, name.name()) == null
                            && TypeKind.ofShortName(name.name().name()) == null
                            && binding.find(name.name()) instanceof ViewDef;
            return isView
                    ? arrayIf(name.array(), rowType(name.name(), binding))
                    : Types.resolve(name, binding);
        }
        if (declared instanceof DeclaredType.RowOf row) {
            return arrayIf(row.array(), rowType(row.relation(), binding));
        }
        DeclaredType.TypeOf of = (DeclaredType.TypeOf) declared;
        List<String> path = of.path();
        String column = path.get(path.size() - 1);
        if (path.size() == 1) {
            throw SqlState.UNDEFINED_OBJECT.error("variable \"" + column + "\" does not exist");
        }
        Name relation = Name.ofTableIn(path);
        return arrayIf(
                of.array(),
                rowType(relation, binding).fields().stream()
                        .filter(field -> field.name().equals(column))
                        .findFirst()
                        .orElseThrow(
                                () ->
                                        SqlState.UNDEFINED_COLUMN.error(
                                                "column \""
                                                        + column
                                                        + "\" of relation \""
                                                        + relation.name()
                                                        + "\" does not exist"))
                        .type());
    }

    public static SqlType arrayIf(boolean array, SqlType type) {
        return array && !type.isArray() ? SqlType.arrayOf(type) : type;
    }

    private static RoutineType.@Nullable Pseudo pseudo(DeclaredType declared) {
        return declared instanceof DeclaredType.Named named
                        && !named.name().array()
                        && Objects.requireNonNullElse(
                                        named.name().name().schema(), QualifiedName.SYSTEM)
                                .equals(QualifiedName.SYSTEM)
                ? RoutineType.Pseudo.named(named.name().name().name())
                : null;
    }

    /** That of a system view is an anonymous record of its present columns. */
    private static SqlType rowType(Name name, BindContext binding) {
        Definition relation = binding.find(name);
        if (relation instanceof TableDef table) {
            return table.rowType();
        }
        if (relation instanceof ViewDef view) {
            return view.rowType();
        }
        if (relation != null) {
            return SqlType.of(
                    new Composite(
                            null,
                            SystemColumns.of(relation).stream()
                                    .map(
                                            column ->
                                                    new Composite.Field(
                                                            column.name(), column.type()))
                                    .toList()));
        }
        if (binding.find(Definition.NameSpace.TYPE, name) instanceof CompositeDef type) {
            return type.type();
        }
        throw BindContext.undefinedRelation("relation", name);
    }

    /** The types by which a written signature names its routine. */
    public static List<RoutineType> ofInputs(
            List<RoutineSyntax.Parameter> parameters, BindContext binding) {
        return parameters.stream()
                .filter(parameter -> parameter.mode().isInput())
                .map(parameter -> inSignature(parameter.type(), binding))
                .toList();
    }
}
