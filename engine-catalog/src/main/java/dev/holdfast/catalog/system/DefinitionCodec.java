package dev.holdfast.catalog.system;

import dev.holdfast.catalog.expr.ExprCodec;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.error.SqlState;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** The stored forms of definitions. A table's constraints are stored apart from it. */
final class DefinitionCodec {
    private final SqlFunction.Lookup functions;

    DefinitionCodec(SqlFunction.Lookup functions) {
        this.functions = functions;
    }

    static char kindOf(Definition definition) {
        return definition instanceof TableDef ? 'r' : 'S';
    }

    static byte[] encode(Definition definition) {
        ByteWriter out = new ByteWriter();
        out.writeByte(kindOf(definition));
        out.writeInt(definition.oid());
        out.writeString(definition.qualifiedName().schema());
        out.writeString(definition.name());
        if (definition instanceof TableDef table) {
            write(table, out);
        } else {
            write((SequenceDef) definition, out);
        }
        return out.toBytes();
    }

    Definition decode(byte[] bytes) {
        ByteReader in = new ByteReader(bytes);
        int kind = in.readByte();
        int oid = in.readInt();
        QualifiedName name = new QualifiedName(in.readString(), in.readString());
        return kind == 'r' ? readTable(oid, name, in) : readSequence(oid, name, in);
    }

    static byte[] encode(ConstraintDef constraint) {
        ByteWriter out = new ByteWriter();
        out.writeInt(constraint.oid());
        out.writeString(constraint.name());
        write(constraint.rule(), out);
        out.writeString(constraint.timing().name());
        out.writeBoolean(constraint.validated());
        out.writeBoolean(constraint.enforced());
        return out.toBytes();
    }

    ConstraintDef decodeConstraint(byte[] bytes) {
        ByteReader in = new ByteReader(bytes);
        return new ConstraintDef(
                in.readInt(),
                in.readString(),
                readRule(in),
                ConstraintDef.Timing.valueOf(in.readString()),
                in.readBoolean(),
                in.readBoolean());
    }

    private static void write(TableDef table, ByteWriter out) {
        out.writeInt(table.storeId());
        out.writeInt(table.width());
        out.writeInt(table.columns().size());
        for (ColumnDef column : table.columns()) {
            out.writeInt(column.id());
            out.writeString(column.name());
            out.writeType(column.type());
            ExprCodec.writeOptional(column.defaultValue(), out);
            out.writeString(column.identity().name());
        }
        out.writeInt(table.indexes().size());
        for (IndexDef index : table.indexes()) {
            out.writeInt(index.oid());
            out.writeString(index.name());
            writeIds(index.columns(), out);
            out.writeBoolean(index.unique());
            out.writeBoolean(index.nullsNotDistinct());
            out.writeInt(index.storeId());
        }
    }

    private TableDef readTable(int oid, QualifiedName name, ByteReader in) {
        int storeId = in.readInt();
        int width = in.readInt();
        List<ColumnDef> columns =
                readList(
                        in,
                        () ->
                                new ColumnDef(
                                        in.readInt(),
                                        in.readString(),
                                        in.readType(),
                                        ExprCodec.readOptional(in, functions),
                                        ColumnDef.Identity.valueOf(in.readString())));
        List<IndexDef> indexes =
                readList(
                        in,
                        () ->
                                new IndexDef(
                                        in.readInt(),
                                        in.readString(),
                                        readIds(in),
                                        in.readBoolean(),
                                        in.readBoolean(),
                                        in.readInt()));
        return new TableDef(oid, name, storeId, width, columns, List.of(), indexes);
    }

    private static void write(SequenceDef sequence, ByteWriter out) {
        SequenceDef.Range range = sequence.range();
        out.writeInt(sequence.storeId());
        out.writeType(range.type());
        out.writeLong(range.start());
        out.writeLong(range.increment());
        out.writeLong(range.min());
        out.writeLong(range.max());
        out.writeBoolean(range.cycle());
        SequenceDef.Owner owner = sequence.owner();
        out.writeBoolean(owner != null);
        if (owner != null) {
            out.writeInt(owner.tableOid());
            out.writeInt(owner.column());
        }
    }

    private static SequenceDef readSequence(int oid, QualifiedName name, ByteReader in) {
        return new SequenceDef(
                oid,
                name,
                in.readInt(),
                new SequenceDef.Range(
                        in.readType(),
                        in.readLong(),
                        in.readLong(),
                        in.readLong(),
                        in.readLong(),
                        in.readBoolean()),
                in.readBoolean() ? new SequenceDef.Owner(in.readInt(), in.readInt()) : null);
    }

    private static void write(Rule rule, ByteWriter out) {
        out.writeByte(rule.code());
        writeIds(rule.columns(), out);
        if (rule instanceof Rule.Check check) {
            ExprCodec.write(check.condition(), out);
        } else if (rule instanceof Rule.Key key) {
            out.writeInt(key.indexOid());
        } else if (rule instanceof Rule.ForeignKey key) {
            out.writeInt(key.parentOid());
            writeIds(key.parentColumns(), out);
            out.writeInt(key.parentIndexOid());
            out.writeInt(key.storeId());
            out.writeBoolean(key.matchFull());
            for (Rule.Action action : List.of(key.onUpdate(), key.onDelete())) {
                out.writeString(action.kind().name());
                writeIds(action.columns(), out);
            }
        }
    }

    private Rule readRule(ByteReader in) {
        int code = in.readByte();
        List<Integer> columns = readIds(in);
        return switch (code) {
            case 'n' -> new Rule.NotNull(columns.get(0));
            case 'c' -> new Rule.Check(ExprCodec.read(in, functions));
            case 'p', 'u' -> new Rule.Key(columns, code == 'p', in.readInt());
            case 'f' ->
                    new Rule.ForeignKey(
                            columns,
                            in.readInt(),
                            readIds(in),
                            in.readInt(),
                            in.readInt(),
                            in.readBoolean(),
                            readAction(in),
                            readAction(in));
            default ->
                    throw SqlState.DATA_CORRUPTED.error(
                            "the catalog holds an unknown kind of constraint, " + code);
        };
    }

    private static Rule.Action readAction(ByteReader in) {
        return new Rule.Action(Rule.ActionKind.valueOf(in.readString()), readIds(in));
    }

    private static void writeIds(List<Integer> ids, ByteWriter out) {
        out.writeInt(ids.size());
        ids.forEach(out::writeInt);
    }

    private static List<Integer> readIds(ByteReader in) {
        return readList(in, in::readInt);
    }

    private static <T> List<T> readList(ByteReader in, Supplier<T> element) {
        List<T> list = new ArrayList<>();
        for (int count = in.readInt(); count > 0; count--) {
            list.add(element.get());
        }
        return List.copyOf(list);
    }
}
