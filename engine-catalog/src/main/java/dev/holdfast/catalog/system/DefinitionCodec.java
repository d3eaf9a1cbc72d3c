package dev.holdfast.catalog.system;

import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.CompositeDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.EnumDef;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableCodec;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import java.util.function.UnaryOperator;

/** The stored forms of definitions. A table's constraints are stored apart from it. */
final class DefinitionCodec {
    private static final String FORMAT_1_KINDS = "rvnedS";

    private final FunctionRegistry functions;

    private final UnaryOperator<SqlType> types;

    DefinitionCodec(FunctionRegistry functions) {
        this(functions, UnaryOperator.identity());
    }

    /** Passes each type that it decodes through {@code types}. */
    DefinitionCodec(FunctionRegistry functions, UnaryOperator<SqlType> types) {
        this.types = types;
        this.functions = functions;
    }

    static byte[] encode(Definition definition) {
        ByteWriter out = new ByteWriter();
        out.writeByte(definition.kindCode());
        out.writeInt(definition.oid());
        out.writeString(definition.qualifiedName().schema());
        out.writeString(definition.name());
        definition.writeTo(out);
        return out.toBytes();
    }

    /**
     * Whether a Holdfast of the first format version could read the definition, with its
     * constraints.
     */
    static boolean fitsFormat1(Definition definition) {
        ByteWriter out = new ByteWriter();
        definition.writeTo(out);
        if (definition instanceof TableDef table) {
            table.constraints().forEach(constraint -> TableCodec.write(constraint, out));
        }
        if (definition instanceof ViewDef view
                && view.inputs().stream()
                        .anyMatch(
                                input ->
                                        input.oid() < CatalogStorage.FIRST_OID
                                                && SystemViews.BEYOND_FORMAT_1.contains(
                                                        input.oid()))) {
            return false;
        }
        return FORMAT_1_KINDS.indexOf(definition.kindCode()) >= 0 && !out.isBeyondFormat1();
    }

    Definition decode(byte[] bytes) {
        ByteReader in = new ByteReader(bytes, types);
        int kind = in.readByte();
        int oid = in.readInt();
        QualifiedName name = new QualifiedName(in.readString(), in.readString());
        return switch (kind) {
            case 'r' -> TableCodec.readTable(oid, name, in, functions);
            case 'T' -> TableCodec.readWithForm(oid, name, in, functions);
            case 'a' -> AssertionDef.read(oid, name, in);
            case 'v' -> ViewDef.read(oid, name, in);
            case 'f' -> RoutineDef.read(oid, name, in, functions);
            case 'N' -> AnnotationDef.read(oid, in);
            case 'G' -> TriggerDef.read(oid, name, in, functions);
            case 'n' -> new SchemaDef(oid, name);
            case 'e' -> EnumDef.read(oid, name, in);
            case 'c' -> CompositeDef.read(oid, name, in);
            case 'd' -> DomainDef.read(oid, name, in, functions);
            case 'S' -> SequenceDef.read(oid, name, in);
            default ->
                    throw SqlState.DATA_CORRUPTED.error(
                            "the catalog holds an unknown kind of definition, " + kind);
        };
    }

    static byte[] encode(ConstraintDef constraint) {
        ByteWriter out = new ByteWriter();
        TableCodec.write(constraint, out);
        return out.toBytes();
    }

    ConstraintDef decodeConstraint(byte[] bytes) {
        return TableCodec.readConstraint(new ByteReader(bytes, types), functions);
    }
}
