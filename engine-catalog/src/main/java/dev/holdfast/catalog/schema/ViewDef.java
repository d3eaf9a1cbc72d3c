package dev.holdfast.catalog.schema;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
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
    public record Input(String written, int oid, List<String> names, List<Integer> positions) {}

    public static ViewDef read(int oid, QualifiedName name, ByteReader in) {
        return new ViewDef(
                oid,
                name,
                in.readString(),
                readList(in, in::readString),
                readList(in, in::readString),
                readList(in, in::readType),
                readList(
                        in,
                        () ->
                                new Input(
                                        in.readString(),
                                        in.readInt(),
                                        readList(in, in::readString),
                                        readList(in, in::readInt))),
                readList(
                        in,
                        () ->
                                new Part(
                                        in.readInt(),
                                        Part.Kind.valueOf(in.readString()),
                                        in.readInt())));
    }

    @Override
    public void writeTo(ByteWriter out) {
        out.writeString(text);
        writeList(out, searchPath, out::writeString);
        writeList(out, columnNames, out::writeString);
        writeList(out, columnTypes, out::writeType);
        writeList(
                out,
                inputs,
                input -> {
                    out.writeString(input.written);
                    out.writeInt(input.oid);
                    writeList(out, input.names, out::writeString);
                    writeList(out, input.positions, out::writeInt);
                });
        writeList(
                out,
                needs,
                part -> {
                    out.writeInt(part.oid());
                    out.writeString(part.kind().name());
                    out.writeInt(part.id());
                });
    }

    public @Nullable Input input(String written) {
        return inputs.stream()
                .filter(input -> input.written.equals(written))
                .findFirst()
                .orElse(null);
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

    private static <T> List<T> readList(ByteReader in, Supplier<T> element) {
        return IntStream.range(0, in.readInt()).mapToObj(i -> element.get()).toList();
    }

    private static <T> void writeList(ByteWriter out, List<T> list, Consumer<T> element) {
        out.writeInt(list.size());
        list.forEach(element);
    }
}
