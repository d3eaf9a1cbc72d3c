package dev.holdfast.catalog.schema;

import dev.holdfast.core.codec.ByteWriter;
import java.util.List;

/**
 * Something that the catalog holds under an OID, and that is replaced as a whole. A new kind also
 * needs a line in {@code DefinitionCodec.decode}.
 */
public interface Definition {
    /** Names clash only within one of these. */
    enum NameSpace {
        RELATION,
        TYPE,
        ANNOTATION,
        ASSERTION,
        /** A routine claims its name together with the types of its arguments. */
        ROUTINE,
        /** A trigger claims its name together with its table. */
        TRIGGER,
        /** The qualified name of a schema is {@link QualifiedName#ofSchema}. */
        SCHEMA
    }

    int oid();

    QualifiedName qualifiedName();

    /** What messages call it, such as "table". */
    String kindName();

    /**
     * Tells its stored form from those of other kinds. For a relation it is the {@code relkind}.
     */
    char kindCode();

    /** Writes all but its kind, OID and name. */
    void writeTo(ByteWriter out);

    default NameSpace nameSpace() {
        return NameSpace.RELATION;
    }

    default String name() {
        return qualifiedName().name();
    }

    /** Every name that it takes up in its schema. */
    default List<QualifiedName> claimedNames() {
        return List.of(qualifiedName());
    }

    /** What it and its parts need, apart from its schema. */
    default List<Dependency> dependencies() {
        return List.of();
    }

    /** What is left when one of the parts that {@link #dependencies} names is dropped. */
    default Definition without(Part part) {
        throw new IllegalArgumentException(name() + " has no " + part);
    }

    /** How messages refer to it or to one of its parts. */
    default String describe(Part part) {
        return kindName() + " " + name();
    }
}
