package dev.holdfast.catalog.schema;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * A condition over whole tables that no statement may leave false. Like a view, it is kept as text,
 * and bound against the relations that it named when it was made.
 *
 * @param source holds the text: the query of a condition {@code NOT EXISTS (query)}, or else the
 *     condition
 * @param zone the time zone in which the literals of the text are read
 * @param tables the OIDs of the tables that it reads, also through views
 * @param indexes those that were made to find the rows of a key, and that go with it
 */
public record AssertionDef(
        ViewDef source,
        boolean notExists,
        ConstraintDef.Timing timing,
        String zone,
        List<Integer> tables,
        List<Part> indexes)
        implements Definition {
    public static AssertionDef read(int oid, QualifiedName name, ByteReader in) {
        return new AssertionDef(
                ViewDef.read(oid, name, in),
                in.readBoolean(),
                ConstraintDef.Timing.valueOf(in.readString()),
                in.readString(),
                TableCodec.readIds(in),
                TableCodec.readList(in, () -> Part.read(in)));
    }

    @Override
    public void writeTo(ByteWriter out) {
        source.writeTo(out);
        out.writeBoolean(notExists);
        out.writeString(timing.name());
        out.writeString(zone);
        TableCodec.writeIds(tables, out);
        TableCodec.writeList(out, indexes, index -> index.writeTo(out));
    }

    @Override
    public int oid() {
        return source.oid();
    }

    @Override
    public QualifiedName qualifiedName() {
        return source.qualifiedName();
    }

    @Override
    public NameSpace nameSpace() {
        return NameSpace.ASSERTION;
    }

    @Override
    public String kindName() {
        return "assertion";
    }

    @Override
    public char kindCode() {
        return 'a';
    }

    @Override
    public List<Dependency> dependencies() {
        List<Dependency> all = new ArrayList<>(source.dependencies());
        for (Part index : indexes) {
            all.add(new Dependency(Part.whole(oid()), index, false));
            all.add(new Dependency(index, Part.whole(oid()), true));
        }
        return all;
    }

    /** The condition, as it was written. */
    public String condition() {
        return notExists ? "NOT EXISTS (" + source.text() + ")" : source.text();
    }

    /** What follows the CHECK clause in its definition. */
    public String timingText() {
        return switch (timing) {
            case NOT_DEFERRABLE -> "";
            case INITIALLY_IMMEDIATE -> " DEFERRABLE";
            case INITIALLY_DEFERRED -> " DEFERRABLE INITIALLY DEFERRED";
        };
    }
}
