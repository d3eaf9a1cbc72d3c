package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.ExprCodec;
import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.error.SqlState;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A function, a procedure or an aggregate that a user defined.
 *
 * @param result of each row if it {@code returnsSet}; {@code record} if it has several outputs
 */
public record RoutineDef(
        int oid,
        QualifiedName qualifiedName,
        Kind kind,
        List<Parameter> parameters,
        RoutineType result,
        boolean returnsSet,
        RoutineOptions options,
        RoutineBody body)
        implements Definition {
    /** The kinds of routine. */
    public enum Kind {
        FUNCTION,
        PROCEDURE,
        AGGREGATE;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Which way a parameter passes its value. TABLE is a column of RETURNS TABLE. */
    public enum Mode {
        IN,
        OUT,
        INOUT,
        VARIADIC,
        TABLE;

        public boolean isInput() {
            return this != OUT && this != TABLE;
        }

        public boolean isOutput() {
            return this != IN && this != VARIADIC;
        }
    }

    /** The name is empty if it has none. */
    public record Parameter(
            String name, Mode mode, RoutineType type, @Nullable Expr defaultValue) {}

    public static RoutineDef read(
            int oid, QualifiedName name, ByteReader in, FunctionRegistry functions) {
        return new RoutineDef(
                oid,
                name,
                Kind.valueOf(in.readString()),
                TableCodec.readList(
                        in,
                        () ->
                                new Parameter(
                                        in.readString(),
                                        Mode.valueOf(in.readString()),
                                        RoutineType.read(in),
                                        ExprCodec.readOptional(in, functions))),
                RoutineType.read(in),
                in.readBoolean(),
                RoutineOptions.read(in),
                RoutineBody.read(oid, name, in));
    }

    /** The routine that a node calls. */
    public static RoutineDef calledBy(Expr.Call call, Catalog catalog) {
        int oid = ((RoutineReference) call.function().body()).oid();
        if (catalog.find(oid) instanceof RoutineDef routine) {
            return routine;
        }
        // Another session may drop a routine that a running query calls.
        throw SqlState.UNDEFINED_FUNCTION.error("function with OID " + oid + " does not exist");
    }

    @Override
    public void writeTo(ByteWriter out) {
        out.writeString(kind.name());
        TableCodec.writeList(
                out,
                parameters,
                parameter -> {
                    out.writeString(parameter.name);
                    out.writeString(parameter.mode.name());
                    parameter.type.writeTo(out);
                    ExprCodec.writeOptional(parameter.defaultValue, out);
                });
        result.writeTo(out);
        out.writeBoolean(returnsSet);
        options.writeTo(out);
        body.writeTo(out);
    }

    @Override
    public String kindName() {
        return "function";
    }

    @Override
    public char kindCode() {
        return 'f';
    }

    @Override
    public NameSpace nameSpace() {
        return NameSpace.ROUTINE;
    }

    @Override
    public List<QualifiedName> claimedNames() {
        return List.of(qualifiedName.sibling(name() + inputOids()));
    }

    @Override
    public List<Dependency> dependencies() {
        Part self = Part.whole(oid);
        List<Dependency> all = new ArrayList<>(Dependency.onType(self, result.type()));
        for (Parameter parameter : parameters) {
            all.addAll(Dependency.onType(self, parameter.type.type()));
            if (parameter.defaultValue != null) {
                all.addAll(Dependency.ofExpression(self, parameter.defaultValue));
            }
        }
        if (body instanceof RoutineBody.Fold fold) {
            all.addAll(Dependency.onType(self, fold.state().type()));
        }
        body.needs().stream()
                .filter(part -> part.oid() != oid)
                .forEach(part -> all.add(new Dependency(self, part, false)));
        return all;
    }

    @Override
    public String describe(Part part) {
        return "function " + signature();
    }

    /** Such as {@code area(integer,integer)}. */
    public String signature() {
        return inputs().stream()
                .map(parameter -> parameter.type.toString())
                .collect(Collectors.joining(",", qualifiedName.toSql() + "(", ")"));
    }

    /** What tells it from the other routines of its name. */
    public List<Integer> inputOids() {
        return inputs().stream().map(parameter -> parameter.type.oid()).toList();
    }

    public List<Parameter> inputs() {
        return parameters.stream().filter(parameter -> parameter.mode.isInput()).toList();
    }

    public List<Parameter> outputs() {
        return parameters.stream().filter(parameter -> parameter.mode.isOutput()).toList();
    }

    /** The parameters for which a call has arguments. CALL has one for each output too. */
    public List<Parameter> arguments() {
        return kind == Kind.PROCEDURE ? parameters : inputs();
    }

    public boolean isVariadic() {
        return parameters.stream().anyMatch(parameter -> parameter.mode == Mode.VARIADIC);
    }

    public boolean isPolymorphic() {
        return parameters.stream().anyMatch(parameter -> parameter.type.isPolymorphic());
    }

    /** Whether its result is a record of its outputs. */
    public boolean returnsOutputs() {
        return outputs().size() > (kind == Kind.PROCEDURE ? 0 : 1);
    }

    public boolean returns(RoutineType.Pseudo pseudo) {
        return result.pseudo() == pseudo;
    }

    public RoutineDef withName(QualifiedName other) {
        return new RoutineDef(oid, other, kind, parameters, result, returnsSet, options, body);
    }

    public RoutineDef withOptions(RoutineOptions others) {
        return new RoutineDef(
                oid, qualifiedName, kind, parameters, result, returnsSet, others, body);
    }

    public RoutineDef withBody(RoutineBody other) {
        return new RoutineDef(
                oid, qualifiedName, kind, parameters, result, returnsSet, options, other);
    }
}
