package dev.holdfast.catalog.schema;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a routine does. */
public sealed interface RoutineBody {
    String SQL = "sql";
    String PLPGSQL = "plpgsql";

    String language();

    /** What cannot be dropped while the routine exists. */
    List<Part> needs();

    void writeTo(ByteWriter out);

    /** A body in quotes. Its names are looked up when it runs, so it depends on nothing. */
    record Quoted(String language, String text) implements RoutineBody {
        @Override
        public List<Part> needs() {
            return List.of();
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.writeByte('q');
            out.writeString(language);
            out.writeString(text);
        }
    }

    /**
     * {@code RETURN expression} or {@code BEGIN ATOMIC ... END}. Like a view, it is bound against
     * what it named when it was made.
     */
    record Standard(ViewDef source) implements RoutineBody {
        @Override
        public String language() {
            return SQL;
        }

        @Override
        public List<Part> needs() {
            return source.needs();
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.writeByte('s');
            source.writeTo(out);
        }
    }

    /**
     * An aggregate: {@code transition} folds each row into a state, and {@code finish} makes the
     * result of that.
     *
     * @param finishTakesArguments whether {@code finish} also gets a NULL for each argument
     * @param initial the text of the first state, which is otherwise NULL
     */
    record Fold(
            RoutineType state,
            Step transition,
            @Nullable Step finish,
            boolean finishTakesArguments,
            @Nullable String initial)
            implements RoutineBody {
        @Override
        public String language() {
            return "internal";
        }

        @Override
        public List<Part> needs() {
            return Stream.concat(Stream.of(transition), Stream.ofNullable(finish))
                    .filter(step -> step.oid != 0)
                    .map(step -> Part.whole(step.oid))
                    .toList();
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.writeByte('a');
            state.writeTo(out);
            transition.writeTo(out);
            out.writeBoolean(finish != null);
            if (finish != null) {
                finish.writeTo(out);
            }
            out.writeBoolean(finishTakesArguments);
            out.writeValue(SqlType.TEXT, initial);
        }
    }

    /**
     * A function that an aggregate calls: the routine with this OID or, if that is 0, the built-in
     * function of this name.
     */
    record Step(int oid, String builtIn) {
        static Step read(ByteReader in) {
            return new Step(in.readInt(), in.readString());
        }

        void writeTo(ByteWriter out) {
            out.writeInt(oid);
            out.writeString(builtIn);
        }
    }

    static RoutineBody read(int oid, QualifiedName name, ByteReader in) {
        int form = in.readByte();
        return switch (form) {
            case 'q' -> new Quoted(in.readString(), in.readString());
            case 's' -> new Standard(ViewDef.read(oid, name, in));
            case 'a' ->
                    new Fold(
                            RoutineType.read(in),
                            Step.read(in),
                            in.readBoolean() ? Step.read(in) : null,
                            in.readBoolean(),
                            (String) in.readValue(SqlType.TEXT));
            default ->
                    throw SqlState.DATA_CORRUPTED.error(
                            "the catalog holds an unknown kind of routine body, " + form);
        };
    }
}
