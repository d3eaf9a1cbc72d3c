package dev.holdfast.catalog.schema;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A fact that is kept beside the definitions, and that goes silently with what it is about.
 *
 * @param target what it is about; {@link #DATABASE} if that is no definition
 * @param label tells apart the annotations of one kind on one target
 */
public record AnnotationDef(int oid, Kind kind, Part target, String label, String text)
        implements Definition {
    public static final Part DATABASE = Part.whole(0);

    /** What an annotation says. */
    public enum Kind {
        /** The text is that of COMMENT ON. */
        COMMENT,
        /** The label names an extension that was created, and the text its schema. */
        EXTENSION,
        /** The label names an index of the table that was passed over. */
        SKIPPED_INDEX,
        /** The text lists the OIDs of the constraints that do not act when the table is written. */
        DISABLED_TRIGGERS,
        /**
         * See {@link EnumCast}. Unlike the others, it keeps its enum from being dropped without
         * CASCADE.
         */
        CAST
    }

    public static @Nullable AnnotationDef find(
            Catalog catalog, Kind kind, Part target, String label) {
        return (AnnotationDef) catalog.find(NameSpace.ANNOTATION, key(kind, target, label));
    }

    /** In the order of their creation. */
    public static List<AnnotationDef> all(Catalog catalog, Kind kind) {
        return catalog.all(AnnotationDef.class).stream().filter(each -> each.kind == kind).toList();
    }

    public static AnnotationDef read(int oid, ByteReader in) {
        return new AnnotationDef(
                oid,
                Kind.valueOf(in.readString()),
                Part.read(in),
                in.readString(),
                in.readString());
    }

    @Override
    public void writeTo(ByteWriter out) {
        out.writeString(kind.name());
        target.writeTo(out);
        out.writeString(label);
        out.writeString(text);
    }

    @Override
    public QualifiedName qualifiedName() {
        return key(kind, target, label);
    }

    @Override
    public String kindName() {
        return "annotation";
    }

    @Override
    public String describe(Part part) {
        return kind == Kind.CAST ? "cast " + label : Definition.super.describe(part);
    }

    @Override
    public char kindCode() {
        return 'N';
    }

    @Override
    public NameSpace nameSpace() {
        return NameSpace.ANNOTATION;
    }

    @Override
    public List<Dependency> dependencies() {
        return target.equals(DATABASE)
                ? List.of()
                : List.of(new Dependency(Part.whole(oid), target, kind != Kind.CAST));
    }

    private static QualifiedName key(Kind kind, Part target, String label) {
        return new QualifiedName(
                "",
                kind + " " + target.oid() + " " + target.kind() + " " + target.id() + " " + label);
    }
}
