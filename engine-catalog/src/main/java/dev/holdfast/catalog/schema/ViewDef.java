package dev.holdfast.catalog.schema;

import static dev.holdfast.catalog.schema.TableCodec.readIds;
import static dev.holdfast.catalog.schema.TableCodec.readList;
import static dev.holdfast.catalog.schema.TableCodec.writeList;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.UserType;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A view. Its text is bound at each use, against the relations that it named when it was made.
 *
 * @param searchPath on which the other names in its text are looked for
 * @param needs what cannot be dropped while it exists
 */
public record ViewDef(
        int oid,
        QualifiedName qualifiedName,
        String text,
        List<String> searchPath,
        List<String> columnNames,
        List<SqlType> columnTypes,
        List<Input> inputs,
        List<Part> needs)
        implements Definition {
    /**
     * A definition as the view's text names it. One in FROM has the names and positions of the
     * columns that it then had.
     */
    public record Input(String written, int oid, List<String> names, List<Integer> positions) {
        static Input read(ByteReader in) {
            return new Input(
                    in.readString(), in.readInt(), readList(in, in::readString), readIds(in));
        }

        void writeTo(ByteWriter out) {
            out.writeString(written);
            out.writeInt(oid);
            writeList(out, names, out::writeString);
            writeList(out, positions, out::writeInt);
        }
    }

    public static ViewDef read(int oid, QualifiedName name, ByteReader in) {
        return new ViewDef(
                oid,
                name,
                in.readString(),
                readList(in, in::readString),
                readList(in, in::readString),
                readList(in, in::readType),
                readList(in, () -> Input.read(in)),
                readList(in, () -> Part.read(in)));
    }

    @Override
    public void writeTo(ByteWriter out) {
        out.writeString(text);
        writeList(out, searchPath, out::writeString);
        writeList(out, columnNames, out::writeString);
        writeList(out, columnTypes, out::writeType);
        writeList(out, inputs, input -> input.writeTo(out));
        writeList(out, needs, part -> part.writeTo(out));
    }

    public @Nullable Input input(String written) {
        return inputs.stream()
                .filter(input -> input.written.equals(written))
                .findFirst()
                .orElse(null);
    }

    /** The type by which a routine takes or returns its rows. */
    public SqlType rowType() {
        return SqlType.of(
                new Composite(
                        new UserType(oid, qualifiedName.toSql()),
                        IntStream.range(0, columnNames.size())
                                .mapToObj(
                                        i ->
                                                new Composite.Field(
                                                        columnNames.get(i), columnTypes.get(i)))
                                .toList()));
    }

    /**
     * Its columns as those of a table without rules or a store, for the triggers that write in its
     * place.
     */
    public TableDef asTable() {
        return TableDef.empty(oid, qualifiedName)
                .withColumns(
                        IntStream.range(0, columnNames.size())
                                .mapToObj(
                                        i ->
                                                new ColumnDef(
                                                        i,
                                                        columnNames.get(i),
                                                        columnTypes.get(i),
                                                        null,
                                                        ColumnDef.Identity.NONE))
                                .toList());
    }

    public ViewDef withText(String other) {
        return new ViewDef(
                oid, qualifiedName, other, searchPath, columnNames, columnTypes, inputs, needs);
    }

    public ViewDef withName(QualifiedName other) {
        return new ViewDef(oid, other, text, searchPath, columnNames, columnTypes, inputs, needs);
    }

    @Override
    public String kindName() {
        return "view";
    }

    @Override
    public char kindCode() {
        return 'v';
    }

    @Override
    public List<Dependency> dependencies() {
        return needs.stream().map(part -> new Dependency(Part.whole(oid), part, false)).toList();
    }
}
