package dev.holdfast.exec.load.infer;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.EnumSet;
import org.jspecify.annotations.Nullable;

/** A column while its type is worked out. */
final class DraftColumn {
    final String name;
    SqlType type = SqlType.TEXT;
    long nulls;

    /** Whether some file declares its type. */
    boolean declared;

    private boolean typed;
    private @Nullable SqlType nearType;
    private long typeOffenders;
    private @Nullable String doubt;

    DraftColumn(String name) {
        this.name = name;
    }

    /** Makes the type one that also holds the values of {@code other}. */
    void widen(SqlType other) {
        TypeKind mine = type.kind();
        TypeKind theirs = other.kind();
        if (!typed || type.equals(other)) {
            type = other;
        } else if (mine.isInteger() && theirs.isInteger()) {
            type =
                    mine == TypeKind.BIGINT || theirs == TypeKind.BIGINT
                            ? SqlType.BIGINT
                            : SqlType.INTEGER;
        } else if (mine.isNumber() && theirs.isNumber()) {
            type =
                    type.layout().isFloat() || other.layout().isFloat()
                            ? SqlType.DOUBLE
                            : SqlType.NUMERIC;
        } else {
            type =
                    EnumSet.of(mine, theirs).equals(EnumSet.of(TypeKind.DATE, TypeKind.TIMESTAMP))
                            ? SqlType.TIMESTAMP
                            : SqlType.TEXT;
        }
        typed = true;
    }

    /** Falls back to text, since some values are not of the type. */
    void refuseType(long offenders, boolean nearlyHolds) {
        nearType = nearlyHolds && !isText() ? type : null;
        typeOffenders = offenders;
        type = SqlType.TEXT;
    }

    /** Falls back to text, since the values can be read in two ways. */
    void doubtType(String reason) {
        doubt = reason;
        type = SqlType.TEXT;
    }

    boolean isText() {
        return type.kind().isText();
    }

    boolean hasNearType() {
        return nearType != null;
    }

    /** Whether values of its type identify things, rather than measure them. */
    boolean mayIdentify() {
        return type.kind().isInteger() || isText() || type.kind() == TypeKind.UUID;
    }

    boolean isMoment() {
        return type.kind() == TypeKind.DATE
                || type.kind() == TypeKind.TIMESTAMP
                || type.kind() == TypeKind.TIMESTAMPTZ;
    }

    InferredTable.Column finish() {
        return new InferredTable.Column(name, type, nulls, nearType, typeOffenders, doubt);
    }
}
