package dev.holdfast.catalog.schema;

import dev.holdfast.core.type.Enumeration;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A cast WITH INOUT between an enum and a type of text. It is kept as an annotation of the enum.
 *
 * @param toEnum whether the text is the source
 * @param context where it applies unasked: EXPLICIT, ASSIGNMENT or IMPLICIT
 */
public record EnumCast(int enumOid, TypeKind text, boolean toEnum, String context) {
    public static final String EXPLICIT = "EXPLICIT";
    private static final String FROM = "from ";
    private static final String TO = "to ";

    /** Null unless one type is an enum and the other is text, varchar or char. */
    public static @Nullable EnumCast between(SqlType source, SqlType target, String context) {
        boolean toEnum = target.enumeration() != null;
        Enumeration labels = (toEnum ? target : source).enumeration();
        TypeKind text = (toEnum ? source : target).kind();
        return labels != null && text.isText() && text != TypeKind.NAME
                ? new EnumCast(labels.identity().oid(), text, toEnum, context)
                : null;
    }

    /** In the order of their creation. */
    public static List<EnumCast> all(Catalog catalog) {
        List<EnumCast> all = new ArrayList<>();
        for (AnnotationDef stored : AnnotationDef.all(catalog, AnnotationDef.Kind.CAST)) {
            String label = stored.label();
            all.add(
                    new EnumCast(
                            stored.target().oid(),
                            Objects.requireNonNull(
                                    TypeKind.ofShortName(label.substring(label.indexOf(' ') + 1))),
                            label.startsWith(FROM),
                            stored.text()));
        }
        return all;
    }

    /**
     * Whether a cast that a user has created lets a value be stored. One between two types serves
     * their arrays too.
     */
    public static boolean assigns(SqlType source, SqlType target, Catalog catalog) {
        if (source.isArray() && target.isArray()) {
            return assigns(source.element(), target.element(), catalog);
        }
        EnumCast wanted = between(source, target, EXPLICIT);
        AnnotationDef stored = wanted == null ? null : wanted.storedIn(catalog);
        return stored != null && !stored.text().equals(EXPLICIT);
    }

    public String label() {
        return (toEnum ? FROM : TO) + text.shortName();
    }

    /** The stored cast between the same two types, whatever its context. */
    public @Nullable AnnotationDef storedIn(Catalog catalog) {
        return AnnotationDef.find(catalog, AnnotationDef.Kind.CAST, Part.whole(enumOid), label());
    }

    public String toSql(Catalog catalog) {
        String name = catalog.get(enumOid).qualifiedName().toFullSql();
        return "CREATE CAST ("
                + (toEnum ? text.sqlName() + " AS " + name : name + " AS " + text.sqlName())
                + ") WITH INOUT"
                + (context.equals(EXPLICIT) ? "" : " AS " + context);
    }
}
