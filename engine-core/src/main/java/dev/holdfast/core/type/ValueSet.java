package dev.holdfast.core.type;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Boxed values of one type, for asking whether SQL calls any of them equal to another. */
public final class ValueSet {
    private final Set<Object> values;
    private boolean hasNull;

    public ValueSet(SqlType type, List<@Nullable Object> members) {
        TypeKind kind = type.kind();
        // Equal values of the other types may be boxed differently, as 1.0 and 1.00 are.
        boolean hashable =
                kind.layout.isInteger()
                        || kind == TypeKind.TEXT
                        || kind == TypeKind.VARCHAR
                        || kind == TypeKind.NAME
                        || kind == TypeKind.UUID;
        this.values =
                hashable
                        ? new HashSet<>()
                        : new TreeSet<>((left, right) -> ValueOrder.compare(type, left, right));
        // A member costs its box and its entry.
        HeapLimit.requireObjects(2L * members.size(), 0);
        int count = 0;
        for (Object member : members) {
            HeapLimit.built(count++);
            if (member == null) {
                hasNull = true;
            } else {
                values.add(member);
            }
        }
    }

    public boolean contains(Object value) {
        return values.contains(value);
    }

    public boolean hasNull() {
        return hasNull;
    }
}
