package dev.holdfast.catalog.schema;

import java.util.List;

/** Something that the catalog holds under an OID, and that is replaced as a whole. */
public sealed interface Definition permits TableDef, SequenceDef {
    int oid();

    QualifiedName qualifiedName();

    default String name() {
        return qualifiedName().name();
    }

    /** Every name that it takes up in its schema. */
    default List<QualifiedName> claimedNames() {
        return List.of(qualifiedName());
    }
}
