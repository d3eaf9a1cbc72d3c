package dev.holdfast.catalog.schema;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.UserType;

/** A type that a user has defined. */
public interface TypeDef extends Definition {
    SqlType type();

    TypeDef withName(QualifiedName other);

    @Override
    default NameSpace nameSpace() {
        return NameSpace.TYPE;
    }

    @Override
    default String kindName() {
        return "type";
    }

    default UserType identity() {
        return new UserType(oid(), qualifiedName().toSql());
    }
}
