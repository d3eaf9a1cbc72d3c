package dev.holdfast.core.codec;

import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.Enumeration;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.UserType;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** The stored form of a type. */
final class TypeCodec {
    /** The OIDs of the types of the first version of the file format. This list is frozen. */
    private static final Set<Integer> FORMAT_1 =
            Set.of(
                    16, 17, 20, 21, 23, 25, 114, 700, 701, 705, 1042, 1043, 1082, 1083, 1114, 1184,
                    1186, 1700, 2205, 2277, 2950, 3500, 3802, 3904, 3906, 3908, 3910, 3912, 3926);

    private TypeCodec() {}

    static void write(SqlType type, ByteWriter out) {
        if (!FORMAT_1.contains(type.kind().oid())) {
            out.markBeyondFormat1();
        }
        out.writeInt(type.kind().oid());
        out.writeInt(type.precision());
        out.writeInt(type.scale());
        if (type.isArray()) {
            write(type.element(), out);
        }
        if (type.enumeration() != null) {
            write(type.enumeration().identity(), out);
            out.writeInt(type.enumeration().labels().size());
            for (RankedLabel label : type.enumeration().labels()) {
                out.writeLong(label.rank());
                out.writeString(label.text());
            }
        }
        if (type.isRecord()) {
            UserType identity = type.userType();
            out.writeBoolean(identity != null);
            if (identity != null) {
                write(identity, out);
            }
            out.writeInt(type.fields().size());
            for (Composite.Field field : type.fields()) {
                out.writeString(field.name());
                write(field.type(), out);
            }
        }
        out.writeBoolean(type.domain() != null);
        if (type.domain() != null) {
            write(type.domain(), out);
        }
    }

    static SqlType read(ByteReader in) {
        TypeKind kind = TypeKind.ofOid(in.readInt());
        return new SqlType(
                kind,
                in.readInt(),
                in.readInt(),
                kind == TypeKind.ARRAY ? in.readType() : null,
                kind == TypeKind.ENUM ? readEnumeration(in) : null,
                kind == TypeKind.RECORD ? readComposite(in) : null,
                in.readBoolean() ? readIdentity(in) : null);
    }

    private static void write(UserType identity, ByteWriter out) {
        out.writeInt(identity.oid());
        out.writeString(identity.sqlName());
    }

    private static UserType readIdentity(ByteReader in) {
        return new UserType(in.readInt(), in.readString());
    }

    private static Enumeration readEnumeration(ByteReader in) {
        UserType identity = readIdentity(in);
        RankedLabel[] labels = new RankedLabel[in.readInt()];
        Arrays.setAll(labels, i -> new RankedLabel(in.readLong(), in.readString()));
        return new Enumeration(identity, List.of(labels));
    }

    private static Composite readComposite(ByteReader in) {
        UserType identity = in.readBoolean() ? readIdentity(in) : null;
        Composite.Field[] fields = new Composite.Field[in.readInt()];
        Arrays.setAll(fields, i -> new Composite.Field(in.readString(), in.readType()));
        return new Composite(identity, List.of(fields));
    }
}
