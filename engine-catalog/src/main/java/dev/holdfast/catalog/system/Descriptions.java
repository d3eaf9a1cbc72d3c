package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import org.jspecify.annotations.Nullable;

/** The stored comments, under the keys that {@code pg_description} has for them. */
public final class Descriptions {
    /** The catalog relation that lists an object, the object's OID, and a column's number or 0. */
    public record Key(String relation, int oid, int column) {}

    private Descriptions() {}

    /** The comment on an object of some catalog relation, or with null of any. */
    public static @Nullable String find(
            Catalog catalog, @Nullable String relation, int oid, int column) {
        Part part = column != 0 ? Part.column(oid, column - 1) : partWith(catalog, oid);
        AnnotationDef comment =
                part == null
                        ? null
                        : AnnotationDef.find(catalog, AnnotationDef.Kind.COMMENT, part, "");
        return comment != null
                        && (relation == null
                                || relation.equals(keyOf(catalog, comment.target()).relation))
                ? comment.text()
                : null;
    }

    /** The definition, constraint or index that would have an OID. */
    public static @Nullable Part partWith(Catalog catalog, int oid) {
        TableDef constrained = catalog.tableOfConstraint(oid);
        TableDef indexed = catalog.tableOfIndex(oid);
        if (constrained != null) {
            return Part.constraint(constrained.oid(), oid);
        } else if (indexed != null) {
            return Part.index(indexed.oid(), oid);
        } else if (oid < CatalogStorage.FIRST_OID
                || oid >= SqlType.USER_ARRAY_OIDS
                || catalog.find(oid) != null) {
            return Part.whole(oid);
        }
        return catalog.all(DomainDef.class).stream()
                .filter(domain -> domain.constraints().stream().anyMatch(each -> each.oid() == oid))
                .map(domain -> Part.constraint(domain.oid(), oid))
                .findFirst()
                .orElse(null);
    }

    /** Where the catalog lists a part. A default counts as its column. */
    public static Key keyOf(Catalog catalog, Part part) {
        return switch (part.kind()) {
            case COLUMN, DEFAULT -> new Key("pg_class", part.oid(), part.id() + 1);
            case INDEX -> new Key("pg_class", part.id(), 0);
            case CONSTRAINT -> new Key("pg_constraint", part.id(), 0);
            case WHOLE ->
                    new Key(
                            switch (catalog.get(part.oid()).nameSpace()) {
                                case TYPE -> "pg_type";
                                case ROUTINE -> "pg_proc";
                                case TRIGGER -> "pg_trigger";
                                case ASSERTION -> "pg_definition";
                                case SCHEMA -> "pg_namespace";
                                case ANNOTATION -> "pg_extension";
                                default -> "pg_class";
                            },
                            part.oid(),
                            0);
        };
    }
}
