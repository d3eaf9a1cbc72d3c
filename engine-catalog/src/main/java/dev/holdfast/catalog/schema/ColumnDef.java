package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A column. NOT NULL is one of the table's constraints.
 *
 * @param id its place in the table's batches, which is never reused; {@code attnum} is one more
 * @param defaultValue of the column's kind of type; its length or precision is checked on use
 * @param generation if it is generated, its value over the rest of the row
 * @param hidden if no statement can see it, what it is kept for; its name is then the text of its
 *     generation
 * @param virtual whether it was declared so; its values are stored all the same
 */
public record ColumnDef(
        int id,
        String name,
        SqlType type,
        @Nullable Expr defaultValue,
        Identity identity,
        @Nullable Expr generation,
        @Nullable Hidden hidden,
        boolean virtual) {
    /**
     * Marks a column that holds part of the key of the index or constraint with the OID {@code
     * owner}, and goes with it.
     *
     * @param guard whether it stands for the owner's WHERE: it is then true or NULL
     */
    public record Hidden(int owner, boolean guard) {}

    public ColumnDef(
            int id, String name, SqlType type, @Nullable Expr defaultValue, Identity identity) {
        this(id, name, type, defaultValue, identity, null, null);
    }

    /** Whether the default is an identity's, and whether a statement may give another value. */
    public enum Identity {
        NONE,
        BY_DEFAULT,
        ALWAYS
    }

    public ColumnDef(
            int id,
            String name,
            SqlType type,
            @Nullable Expr defaultValue,
            Identity identity,
            @Nullable Expr generation,
            @Nullable Hidden hidden) {
        this(id, name, type, defaultValue, identity, generation, hidden, false);
    }

    public ColumnDef asVirtual() {
        return new ColumnDef(id, name, type, defaultValue, identity, generation, hidden, true);
    }

    public Expr.Column reference() {
        return new Expr.Column(id, type);
    }

    public ColumnDef withName(String other) {
        return new ColumnDef(id, other, type, defaultValue, identity, generation, hidden, virtual);
    }

    public ColumnDef withDefault(@Nullable Expr value, Identity kind) {
        return new ColumnDef(id, name, type, value, kind, generation, hidden, virtual);
    }

    public ColumnDef withType(SqlType other) {
        return new ColumnDef(id, name, other, defaultValue, identity, generation, hidden, virtual);
    }

    public ColumnDef withGeneration(@Nullable Expr value) {
        return new ColumnDef(id, name, type, defaultValue, identity, value, hidden, virtual);
    }

    public boolean isGenerated() {
        return generation != null;
    }

    /**
     * Whether {@code pg_attrdef} has a row for it. An identity has none. Nor has DEFAULT NULL,
     * unless it overrides a domain's default or PostgreSQL would fit it to a length.
     */
    public boolean showsDefault() {
        boolean plainNull =
                defaultValue instanceof Expr.Constant constant
                        && constant.value() == null
                        && type.domain() == null
                        && type.typmod() < 0;
        return generation != null
                || (defaultValue != null && identity == Identity.NONE && !plainNull);
    }

    public boolean isHidden() {
        return hidden != null;
    }

    public boolean isGuard() {
        return hidden != null && hidden.guard();
    }

    /** The sequence whose next value is the default, if that is what the default is. */
    public @Nullable Integer sequenceOid() {
        Expr value = defaultValue instanceof Expr.Cast cast ? cast.operand() : defaultValue;
        return value == null ? null : Dependency.sequenceOf(value);
    }

    // Written out for a quick start: see docs/architecture.md.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ColumnDef that
                && id == that.id
                && virtual == that.virtual
                && identity == that.identity
                && name.equals(that.name)
                && type.equals(that.type)
                && Objects.equals(defaultValue, that.defaultValue)
                && Objects.equals(generation, that.generation)
                && Objects.equals(hidden, that.hidden);
    }

    @Override
    public int hashCode() {
        return 31 * id + name.hashCode();
    }
}
