package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.TableDef;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The stored comments, under the keys that {@code pg_description} has for them. */
public final class Descriptions {
    /** The catalog relation that lists an object, the object's OID, and a column's number or 0. */
    public record Key(String relation, int oid, int column) {}

    private static final Map<String, Integer> RELATION_OIDS =
            Map.of(
                    "pg_class",
                    1259,
                    "pg_type",
                    1247,
                    "pg_namespace",
                    2615,
                    "pg_constraint",
                    2606,
                    "pg_extension",
                    3079);

    private Descriptions() {}

    /** The comment on an object of some catalog relation, or with null of any. */
    public static @Nullable String find(
            Catalog catalog, @Nullable String relation, int oid, int column) {
        TableDef table = catalog.tableOfConstraint(oid);
        Part part =
                column != 0
                        ? Part.column(oid, column - 1)
                        : table != null ? Part.constraint(table.oid(), oid) : Part.whole(oid);
        List<AnnotationDef> candidates =
                catalog.find(part.oid()) == null
                        ? AnnotationDef.all(catalog, AnnotationDef.Kind.COMMENT)
                        : Stream.ofNullable(
                                        AnnotationDef.find(
                                                catalog, AnnotationDef.Kind.COMMENT, part, ""))
                                .toList();
        for (AnnotationDef comment : candidates) {
            Key key = keyOf(catalog, comment.target());
            if (key.oid == oid
                    && key.column == column
                    && (relation == null || relation.equals(key.relation))) {
                return comment.text();
            }
        }
        return null;
    }

    static void rows(Catalog catalog, SystemView.Sink rows) {
        for (AnnotationDef comment : AnnotationDef.all(catalog, AnnotationDef.Kind.COMMENT)) {
            Key key = keyOf(catalog, comment.target());
            rows.add(key.oid, RELATION_OIDS.get(key.relation), key.column, comment.text());
        }
    }

    private static Key keyOf(Catalog catalog, Part part) {
        return switch (part.kind()) {
            case COLUMN, DEFAULT -> new Key("pg_class", part.oid(), part.id() + 1);
            case INDEX -> new Key("pg_class", part.id(), 0);
            case CONSTRAINT -> new Key("pg_constraint", part.id(), 0);
            case WHOLE ->
                    new Key(
                            switch (catalog.get(part.oid()).nameSpace()) {
                                case TYPE -> "pg_type";
                                case SCHEMA -> "pg_namespace";
                                case ANNOTATION -> "pg_extension";
                                default -> "pg_class";
                            },
                            part.oid(),
                            0);
        };
    }
}
