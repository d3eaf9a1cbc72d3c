package dev.holdfast.catalog.schema;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.type.Enumeration;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.SqlType;
import java.util.List;

/**
 * An enum. Each use of its type carries the labels, so whoever changes them brings those uses up to
 * date.
 */
public record EnumDef(int oid, QualifiedName qualifiedName, List<RankedLabel> labels)
        implements TypeDef {
    public static EnumDef read(int oid, QualifiedName name, ByteReader in) {
        return new EnumDef(
                oid,
                name,
                TableCodec.readList(in, () -> new RankedLabel(in.readLong(), in.readString())));
    }

    @Override
    public void writeTo(ByteWriter out) {
        out.writeInt(labels.size());
        for (RankedLabel label : labels) {
            out.writeLong(label.rank());
            out.writeString(label.text());
        }
    }

    @Override
    public char kindCode() {
        return 'e';
    }

    @Override
    public SqlType type() {
        return SqlType.of(enumeration());
    }

    @Override
    public EnumDef withName(QualifiedName other) {
        return new EnumDef(oid, other, labels);
    }

    public Enumeration enumeration() {
        return new Enumeration(identity(), labels);
    }

    public EnumDef with(Enumeration changed) {
        return new EnumDef(oid, qualifiedName, changed.labels());
    }
}
