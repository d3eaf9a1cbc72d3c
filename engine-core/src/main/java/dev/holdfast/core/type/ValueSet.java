package dev.holdfast.core.type;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Boxed values of one type, for asking whether SQL calls any of them equal to another. */
public final class ValueSet {
    private final Set<Object> values;
    private boolean hasNull;

    public ValueSet(SqlType type, List<@Nullable Object> members) {
        this.values =
                switch (type.kind()) {
                    case BOOLEAN,
                            SMALLINT,
                            INTEGER,
                            BIGINT,
                            DATE,
                            TIME,
                            TIMESTAMP,
                            TIMESTAMPTZ,
                            TEXT,
                            VARCHAR,
                            UUID ->
                            new HashSet<>();
                    // Equal values of the other types may be boxed differently, as 1.0 and 1.00
                    // are.
                    default ->
                            new TreeSet<>((left, right) -> ValueOrder.compare(type, left, right));
                };
        for (Object member : members) {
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
