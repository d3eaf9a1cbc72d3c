package dev.holdfast.catalog.system;

import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TypeDef;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.Enumeration;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.UserType;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Replaces the types within a definition of any kind, by writing it and reading it back. */
public final class TypeRefresh {
    private TypeRefresh() {}

    /**
     * The definition with the present name and labels of {@code changed}, or null if it does not
     * use that type.
     */
    public static @Nullable Definition of(
            Definition definition, TypeDef changed, FunctionRegistry functions) {
        boolean[] touched = {false};
        Definition copy =
                mapped(
                        definition,
                        functions,
                        type -> {
                            UserType named = type.userType();
                            boolean isBase = named != null && named.oid() == changed.oid();
                            boolean isDomain =
                                    type.domain() != null && type.domain().oid() == changed.oid();
                            touched[0] |= isBase || isDomain;
                            return isBase
                                    ? changed.type().withDomain(type.domain())
                                    : isDomain ? changed.type() : type;
                        });
        return touched[0] ? copy : null;
    }

    /**
     * A copy to write as SQL, whose types print with their schemas. A bare name may mean a built-in
     * type, or another on the search path.
     */
    public static Definition withFullNames(Definition definition, Catalog catalog) {
        UnaryOperator<UserType> full =
                type ->
                        new UserType(
                                type.oid(), catalog.get(type.oid()).qualifiedName().toFullSql());
        return mapped(
                definition,
                catalog.functions(),
                type ->
                        type.domain() != null
                                ? type.withDomain(full.apply(type.domain()))
                                : type.enumeration() != null
                                        ? SqlType.of(
                                                new Enumeration(
                                                        full.apply(type.enumeration().identity()),
                                                        type.enumeration().labels()))
                                        : type.userType() != null
                                                ? SqlType.of(
                                                        new Composite(
                                                                full.apply(type.userType()),
                                                                type.fields()))
                                                : type);
    }

    /** Whether a column or an expression of the definition has the table's row type. */
    public static boolean mentionsRowType(Definition definition, TableDef table, Catalog catalog) {
        boolean[] found = {false};
        if (definition.dependencies().stream()
                .anyMatch(need -> need.target().equals(Part.whole(table.oid())))) {
            mapped(
                    definition,
                    catalog.functions(),
                    type -> {
                        UserType named = type.userType();
                        found[0] |= named != null && named.oid() == table.oid();
                        return type;
                    });
        }
        return found[0];
    }

    /** Whether a column or an expression of the definition has a type of this kind. */
    public static boolean mentions(Definition definition, TypeKind kind, Catalog catalog) {
        boolean[] found = {false};
        mapped(
                definition,
                catalog.functions(),
                type -> {
                    found[0] |= type.kind() == kind;
                    return type;
                });
        return found[0];
    }

    private static Definition mapped(
            Definition definition, FunctionRegistry functions, UnaryOperator<SqlType> types) {
        DefinitionCodec codec = new DefinitionCodec(functions, types);
        Definition copy = codec.decode(DefinitionCodec.encode(definition));
        if (!(definition instanceof TableDef table)) {
            return copy;
        }
        Stream<byte[]> constraints = table.constraints().stream().map(DefinitionCodec::encode);
        return ((TableDef) copy).withConstraints(constraints.map(codec::decodeConstraint).toList());
    }
}
