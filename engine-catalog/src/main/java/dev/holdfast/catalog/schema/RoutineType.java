package dev.holdfast.catalog.schema;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.UserType;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The type of a routine's parameter or result.
 *
 * @param type what holds the values; UNKNOWN if that depends on the call
 * @param pseudo set unless it is a type that a column can have
 */
public record RoutineType(SqlType type, @Nullable Pseudo pseudo) {
    /** The types that only routines have, with PostgreSQL's OIDs. */
    public enum Pseudo {
        VOID(2278),
        TRIGGER(2279),
        EVENT_TRIGGER(3838),
        REFCURSOR(1790),
        RECORD(2249),
        ANYELEMENT(2283),
        ANYARRAY(2277),
        ANYNONARRAY(2776),
        ANYENUM(3500),
        ANYRANGE(3831),
        ANYCOMPATIBLE(5077),
        ANYCOMPATIBLEARRAY(5078),
        ANYCOMPATIBLENONARRAY(5079),
        ANYCOMPATIBLERANGE(5080);

        private final int oid;

        Pseudo(int oid) {
            this.oid = oid;
        }

        public String sqlName() {
            return name().toLowerCase(Locale.ROOT);
        }

        public static @Nullable Pseudo named(String name) {
            return Arrays.stream(values())
                    .filter(each -> each.sqlName().equals(name))
                    .findFirst()
                    .orElse(null);
        }
    }

    public static RoutineType of(Pseudo pseudo) {
        return new RoutineType(
                pseudo == Pseudo.RECORD
                        ? SqlType.RECORD
                        : pseudo.name().startsWith("ANY") ? SqlType.UNKNOWN : SqlType.TEXT,
                pseudo);
    }

    /** A signature keeps a domain, but no length or precision. */
    public static RoutineType of(SqlType type) {
        boolean domain =
                type.domain() != null || (type.isArray() && type.element().domain() != null);
        return new RoutineType(domain ? type : type.unbounded(), null);
    }

    static RoutineType read(ByteReader in) {
        return in.readBoolean()
                ? of(Pseudo.valueOf(in.readString()))
                : new RoutineType(in.readType(), null);
    }

    void writeTo(ByteWriter out) {
        out.writeBoolean(pseudo != null);
        if (pseudo != null) {
            out.writeString(pseudo.name());
        } else {
            out.writeType(type);
        }
    }

    public int oid() {
        return pseudo != null ? pseudo.oid : type.oid();
    }

    public boolean isPolymorphic() {
        return type.kind() == TypeKind.UNKNOWN;
    }

    /**
     * Whether it is of the family {@code anycompatible}, whose arguments are converted to a common
     * type.
     */
    public boolean isCompatible() {
        return pseudo != null && pseudo.name().startsWith("ANYCOMPATIBLE");
    }

    public boolean isArray() {
        return type.isArray() || pseudo == Pseudo.ANYARRAY || pseudo == Pseudo.ANYCOMPATIBLEARRAY;
    }

    public boolean isAnyRange() {
        return pseudo == Pseudo.ANYRANGE || pseudo == Pseudo.ANYCOMPATIBLERANGE;
    }

    /** The type as it is now: a table's row type follows the changes of the table. */
    public SqlType in(Catalog catalog) {
        SqlType element = type.isArray() ? type.element() : type;
        UserType named = element.domain() == null && element.isRecord() ? element.userType() : null;
        Definition relation = named == null ? null : catalog.find(named.oid());
        SqlType row =
                relation instanceof TableDef table
                        ? table.rowType()
                        : relation instanceof ViewDef view ? view.rowType() : null;
        return row == null ? type : type.isArray() ? SqlType.arrayOf(row) : row;
    }

    @Override
    public String toString() {
        return pseudo != null
                ? pseudo.sqlName()
                : type.toString().replaceFirst("^bpchar", "character");
    }
}
