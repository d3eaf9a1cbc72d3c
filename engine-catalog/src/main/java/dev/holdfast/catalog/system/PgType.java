package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.CompositeDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.EnumDef;
import dev.holdfast.catalog.schema.Extensions;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A type as {@code pg_type} describes it.
 *
 * @param io the stem of the names of its input and output functions, such as {@code array_}
 */
public record PgType(
        int oid,
        QualifiedName name,
        int array,
        int element,
        int length,
        char kind,
        char category,
        boolean preferred,
        char align,
        char storage,
        int collation,
        String io) {
    private static final int VARIABLE = -1;

    /** Every type, each followed by its array type. */
    public static List<PgType> all(Catalog catalog) {
        List<PgType> all = new ArrayList<>();
        BuiltInTypes.BY_OID.values().forEach(type -> all.add(type.placed(catalog)));
        for (Definition definition : catalog.definitions()) {
            PgType type = definedBy(definition);
            if (type != null) {
                all.add(type);
                if (type.array != 0) {
                    all.add(type.arrayType());
                }
            }
        }
        return all;
    }

    public static @Nullable PgType find(Catalog catalog, int oid) {
        if (oid > SqlType.USER_ARRAY_OIDS) {
            PgType element = find(catalog, oid - SqlType.USER_ARRAY_OIDS);
            return element != null && element.array == oid ? element.arrayType() : null;
        }
        PgType builtIn = BuiltInTypes.BY_OID.get(oid);
        return builtIn != null ? builtIn.placed(catalog) : definedBy(catalog.find(oid));
    }

    public static @Nullable PgType find(Catalog catalog, QualifiedName name) {
        PgType builtIn = BuiltInTypes.BY_NAME.get(name.name());
        if (builtIn != null && builtIn.placed(catalog).name.equals(name)) {
            return builtIn.placed(catalog);
        }
        PgType found = definedBy(catalog.find(Definition.NameSpace.TYPE, name));
        found = found != null ? found : definedBy(catalog.find(name));
        if (found != null) {
            // The name of an index finds its table.
            return found.name.equals(name) ? found : null;
        }
        PgType element =
                name.name().startsWith("_")
                        ? find(catalog, name.sibling(name.name().substring(1)))
                        : null;
        return element == null || element.array == 0 ? null : element.arrayType();
    }

    /** A built-in stand-in describes a row type that has no name. */
    public static PgType of(Catalog catalog, SqlType type) {
        PgType found = find(catalog, type.oid());
        return found != null ? found : Objects.requireNonNull(BuiltInTypes.BY_NAME.get("record"));
    }

    public boolean isArray() {
        return io.equals("array_") && kind != 'd';
    }

    public boolean isPassedByValue() {
        return length > 0 && length <= Long.BYTES && Integer.bitCount(length) == 1;
    }

    /** The extension that has brought this type, or null if none has. */
    public @Nullable AnnotationDef extension(Catalog catalog) {
        return oid == TypeKind.CITEXT.oid() || element == TypeKind.CITEXT.oid()
                ? AnnotationDef.find(
                        catalog, AnnotationDef.Kind.EXTENSION, AnnotationDef.DATABASE, "citext")
                : null;
    }

    /**
     * An extension's type is in the extension's schema. Generated code names it so, and must also
     * run on PostgreSQL.
     */
    private PgType placed(Catalog catalog) {
        AnnotationDef extension = extension(catalog);
        return extension == null
                ? this
                : new PgType(
                        oid,
                        new QualifiedName(Extensions.schemaOf(extension), name.name()),
                        array,
                        element,
                        length,
                        kind,
                        category,
                        preferred,
                        align,
                        storage,
                        collation,
                        io);
    }

    PgType arrayType() {
        return new PgType(
                array,
                name.sibling("_" + name.name()),
                0,
                oid,
                VARIABLE,
                kind == 'p' ? 'p' : 'b',
                kind == 'p' ? 'P' : 'A',
                false,
                align == 'd' ? 'd' : 'i',
                'x',
                collation,
                "array_");
    }

    private static @Nullable PgType definedBy(@Nullable Definition definition) {
        if (definition instanceof DomainDef domain) {
            SqlType base = domain.base().base();
            PgType like = base.isArray() ? builtIn(base.element()).arrayType() : builtIn(base);
            return defined(
                    domain,
                    !base.isArray(),
                    'd',
                    base.isArray()
                            ? 'A'
                            : base.isRecord()
                                    ? 'C'
                                    : base.enumeration() != null ? 'E' : like.category,
                    like,
                    base.isArray() ? "array_" : base.enumeration() != null ? "enum_" : like.io);
        } else if (definition instanceof EnumDef) {
            return defined(definition, true, 'e', 'E', builtIn(SqlType.REAL), "enum_");
        }
        return definition instanceof CompositeDef
                        || definition instanceof TableDef
                        || definition instanceof ViewDef
                ? defined(definition, true, 'c', 'C', builtIn(SqlType.RECORD), "record_")
                : null;
    }

    private static PgType builtIn(SqlType type) {
        return Objects.requireNonNull(BuiltInTypes.BY_OID.get(type.kind().oid()));
    }

    private static PgType defined(
            Definition definition,
            boolean hasArray,
            char kind,
            char category,
            PgType storedLike,
            String io) {
        return new PgType(
                definition.oid(),
                definition.qualifiedName(),
                hasArray ? SqlType.USER_ARRAY_OIDS + definition.oid() : 0,
                0,
                storedLike.length,
                kind,
                category,
                false,
                storedLike.align,
                storedLike.storage,
                storedLike.collation,
                io);
    }
}
