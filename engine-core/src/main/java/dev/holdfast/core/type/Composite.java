package dev.holdfast.core.type;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a row type. Those of a named type have modifiers and domains, which each of its
 * values obeys.
 *
 * @param identity that of a composite type or a table; null for an anonymous record
 */
public record Composite(@Nullable UserType identity, List<Field> fields) {
    /** In an anonymous record, a literal's field keeps the type UNKNOWN until the row is cast. */
    public record Field(String name, SqlType type) {}

    /** The position of the first field of that name, or -1. */
    public int indexOf(String name) {
        for (int i = 0; i < fields.size(); i++) {
            if (fields.get(i).name.equals(name)) {
                return i;
            }
        }
        return -1;
    }

    /** Whether both are named, and are one type or two versions of one. */
    public boolean hasIdentityOf(Composite other) {
        return identity != null && other.identity != null && identity.oid() == other.identity.oid();
    }

    boolean isSameKindAs(Composite other) {
        boolean same =
                (hasIdentityOf(other) || (identity == null && other.identity == null))
                        && fields.size() == other.fields.size();
        for (int i = 0; same && i < fields.size(); i++) {
            same = fields.get(i).type.isSameKindAs(other.fields.get(i).type);
        }
        return same;
    }
}
