package dev.holdfast.catalog.schema;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.SqlType;
import java.util.List;

/**
 * A composite type. Each use of it carries the fields, so whoever changes them brings those uses up
 * to date.
 */
public record CompositeDef(int oid, QualifiedName qualifiedName, List<Composite.Field> fields)
        implements TypeDef {
    public static CompositeDef read(int oid, QualifiedName name, ByteReader in) {
        return new CompositeDef(
                oid,
                name,
                TableCodec.readList(in, () -> new Composite.Field(in.readString(), in.readType())));
    }

    @Override
    public void writeTo(ByteWriter out) {
        out.writeInt(fields.size());
        for (Composite.Field field : fields) {
            out.writeString(field.name());
            out.writeType(field.type());
        }
    }

    @Override
    public char kindCode() {
        return 'c';
    }

    @Override
    public SqlType type() {
        return SqlType.of(new Composite(identity(), fields));
    }

    @Override
    public CompositeDef withName(QualifiedName other) {
        return new CompositeDef(oid, other, fields);
    }

    @Override
    public List<Dependency> dependencies() {
        return fields.stream()
                .flatMap(field -> Dependency.onType(Part.whole(oid), field.type()).stream())
                .toList();
    }
}
