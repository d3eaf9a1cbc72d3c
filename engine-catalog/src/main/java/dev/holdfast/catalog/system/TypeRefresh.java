package dev.holdfast.catalog.system;

import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TypeDef;
import dev.holdfast.core.type.SqlType;
import org.jspecify.annotations.Nullable;

/**
 * Brings the types within a definition of any kind up to date, by writing it and reading it back.
 */
public final class TypeRefresh {
    private final TypeDef changed;
    private boolean touched;

    private TypeRefresh(TypeDef changed) {
        this.changed = changed;
    }

    /**
     * The definition with the present name and labels of {@code changed}, or null if it does not
     * use that type.
     */
    public static @Nullable Definition of(
            Definition definition, TypeDef changed, SqlFunction.Lookup functions) {
        TypeRefresh refresh = new TypeRefresh(changed);
        DefinitionCodec codec = new DefinitionCodec(functions, refresh::current);
        Definition copy = codec.decode(DefinitionCodec.encode(definition));
        if (definition instanceof TableDef table) {
            copy =
                    ((TableDef) copy)
                            .withConstraints(
                                    table.constraints().stream()
                                            .map(
                                                    constraint ->
                                                            codec.decodeConstraint(
                                                                    DefinitionCodec.encode(
                                                                            constraint)))
                                            .toList());
        }
        return refresh.touched ? copy : null;
    }

    private SqlType current(SqlType type) {
        boolean isEnum =
                type.enumeration() != null && type.enumeration().identity().oid() == changed.oid();
        boolean isDomain = type.domain() != null && type.domain().oid() == changed.oid();
        touched |= isEnum || isDomain;
        return isEnum ? changed.type().withDomain(type.domain()) : isDomain ? changed.type() : type;
    }
}
