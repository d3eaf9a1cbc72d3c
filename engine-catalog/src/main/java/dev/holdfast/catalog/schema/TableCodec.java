package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.ExprCodec;
import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.KeyOperator;
import dev.holdfast.core.type.SqlType;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The stored forms of a table and of its constraints, which are stored apart from it. */
public final class TableCodec {
    private static final String FORMAT_1_RULES = "ncpuxft";

    /** Stands in the place of the identity, which no generated column has. */
    private static final String VIRTUAL = "VIRTUAL";

    private TableCodec() {}

    static void write(TableDef table, ByteWriter out) {
        out.writeInt(table.storeId());
        out.writeInt(table.width());
        out.writeInt(table.storedColumns().size());
        for (ColumnDef column : table.storedColumns()) {
            out.writeInt(column.id());
            out.writeString(column.name());
            out.writeType(column.type());
            ExprCodec.writeOptional(column.defaultValue(), out);
            if (column.virtual()) {
                out.markBeyondFormat1();
            }
            out.writeString(column.virtual() ? VIRTUAL : column.identity().name());
            ExprCodec.writeOptional(column.generation(), out);
            ColumnDef.Hidden hidden = column.hidden();
            out.writeBoolean(hidden != null);
            if (hidden != null) {
                out.writeInt(hidden.owner());
                out.writeBoolean(hidden.guard());
            }
        }
        writeList(out, table.indexes(), index -> write(index, out));
        if (!table.form().isPlain()) {
            table.form().writeTo(out);
            writeList(
                    out,
                    table.constraints().stream().filter(each -> table.carries(each.oid())).toList(),
                    each -> write(each, out));
        }
    }

    public static TableDef readTable(
            int oid, QualifiedName name, ByteReader in, FunctionRegistry functions) {
        int storeId = in.readInt();
        int width = in.readInt();
        List<ColumnDef> columns = readList(in, () -> readColumn(in, functions));
        List<IndexDef> indexes = readList(in, () -> readIndex(in, functions));
        return new TableDef(
                oid, name, storeId, width, columns, List.of(), indexes, TableForm.PLAIN);
    }

    /**
     * Reads a table that is not plain. It comes with the constraints that it carries, which have no
     * rows of their own.
     */
    public static TableDef readWithForm(
            int oid, QualifiedName name, ByteReader in, FunctionRegistry functions) {
        return readTable(oid, name, in, functions)
                .withForm(TableForm.read(oid, name, in, functions))
                .withConstraints(readList(in, () -> readConstraint(in, functions)));
    }

    private static ColumnDef readColumn(ByteReader in, FunctionRegistry functions) {
        int id = in.readInt();
        String name = in.readString();
        SqlType type = in.readType();
        Expr defaultValue = ExprCodec.readOptional(in, functions);
        String identity = in.readString();
        boolean virtual = identity.equals(VIRTUAL);
        return new ColumnDef(
                id,
                name,
                type,
                defaultValue,
                virtual ? ColumnDef.Identity.NONE : ColumnDef.Identity.valueOf(identity),
                ExprCodec.readOptional(in, functions),
                in.readBoolean() ? new ColumnDef.Hidden(in.readInt(), in.readBoolean()) : null,
                virtual);
    }

    public static void write(ConstraintDef constraint, ByteWriter out) {
        out.writeInt(constraint.oid());
        out.writeString(constraint.name());
        if (FORMAT_1_RULES.indexOf(constraint.rule().code()) < 0) {
            out.markBeyondFormat1();
        }
        out.writeByte(constraint.rule().code());
        writeIds(constraint.rule().columns(), out);
        constraint.rule().writeTo(out);
        out.writeString(constraint.timing().name());
        out.writeBoolean(constraint.validated());
        out.writeBoolean(constraint.enforced());
    }

    public static ConstraintDef readConstraint(ByteReader in, FunctionRegistry functions) {
        return new ConstraintDef(
                in.readInt(),
                in.readString(),
                readRule(in, functions),
                ConstraintDef.Timing.valueOf(in.readString()),
                in.readBoolean(),
                in.readBoolean());
    }

    static void writeIds(List<Integer> ids, ByteWriter out) {
        writeList(out, ids, out::writeInt);
    }

    private static void write(IndexDef index, ByteWriter out) {
        out.writeInt(index.oid());
        out.writeString(index.name());
        writeIds(index.columns(), out);
        out.writeBoolean(index.unique());
        out.writeBoolean(index.nullsNotDistinct());
        out.writeInt(index.storeId());
        IndexDef.Shape shape = index.shape();
        out.writeString(shape.method());
        out.writeInt(shape.terms().size());
        for (IndexDef.Term term : shape.terms()) {
            ExprCodec.write(term.value(), out);
            out.writeString(term.options());
        }
        writeIds(shape.included(), out);
        ExprCodec.writeOptional(shape.predicate(), out);
        KeyOperator.writeAll(index.operators(), out);
    }

    private static IndexDef readIndex(ByteReader in, FunctionRegistry functions) {
        return new IndexDef(
                in.readInt(),
                in.readString(),
                readIds(in),
                in.readBoolean(),
                in.readBoolean(),
                in.readInt(),
                new IndexDef.Shape(
                        in.readString(),
                        readList(
                                in,
                                () ->
                                        new IndexDef.Term(
                                                ExprCodec.read(in, functions), in.readString())),
                        readIds(in),
                        ExprCodec.readOptional(in, functions)),
                KeyOperator.readAll(in));
    }

    private static Rule readRule(ByteReader in, FunctionRegistry functions) {
        int code = in.readByte();
        List<Integer> columns = readIds(in);
        return switch (code) {
            case 'n' -> new Rule.NotNull(columns.get(0));
            case 'c' -> new Rule.Check(ExprCodec.read(in, functions));
            case 't' -> TriggerRule.read(in, functions);
            case 'p' -> new Rule.Key(columns, Rule.KeyKind.PRIMARY, in.readInt());
            case 'u' -> new Rule.Key(columns, Rule.KeyKind.UNIQUE, in.readInt());
            case 'x' -> new Rule.Key(columns, Rule.KeyKind.EXCLUSION, in.readInt());
            case 'f' -> readForeignKey(columns, in);
            default ->
                    throw SqlState.DATA_CORRUPTED.error(
                            "the catalog holds an unknown kind of constraint, " + code);
        };
    }

    private static Rule readForeignKey(List<Integer> columns, ByteReader in) {
        int parent = in.readInt();
        return new Rule.ForeignKey(
                columns,
                Math.abs(parent),
                readIds(in),
                in.readInt(),
                in.readInt(),
                in.readBoolean(),
                readAction(in),
                readAction(in),
                in.readBoolean(),
                parent < 0 ? new Rule.Parent(in.readInt(), readIds(in), in.readInt()) : null);
    }

    private static Rule.Action readAction(ByteReader in) {
        return new Rule.Action(Rule.ActionKind.valueOf(in.readString()), readIds(in));
    }

    static List<Integer> readIds(ByteReader in) {
        return readList(in, in::readInt);
    }

    static <T> List<T> readList(ByteReader in, Supplier<T> element) {
        List<T> list = new ArrayList<>();
        for (int count = in.readInt(); count > 0; count--) {
            list.add(element.get());
        }
        return List.copyOf(list);
    }

    static <T> void writeList(ByteWriter out, List<T> list, Consumer<T> element) {
        out.writeInt(list.size());
        list.forEach(element);
    }
}
