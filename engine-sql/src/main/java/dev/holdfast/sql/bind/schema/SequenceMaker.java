package dev.holdfast.sql.bind.schema;

import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.schema.SchemaEditor;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.bind.Binding;
import dev.holdfast.sql.bind.expr.Types;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Creates sequences. */
record SequenceMaker(Binding binding, Execution execution) {
    SequenceDef create(
            QualifiedName name,
            SchemaSyntax.SequenceOptions options,
            SqlType defaultType,
            SequenceDef.@Nullable Owner owner) {
        int oid = execution.nextOid();
        SequenceDef sequence =
                new SequenceDef(
                        oid,
                        name,
                        oid,
                        range(
                                options,
                                options.type() == null
                                        ? defaultType
                                        : Types.resolve(options.type(), binding)),
                        owner);
        new SchemaEditor(execution).put(sequence, sequence.range().start());
        return sequence;
    }

    private static SequenceDef.Range range(SchemaSyntax.SequenceOptions options, SqlType type) {
        require(type.kind().isInteger(), "sequence type must be smallint, integer, or bigint");
        long typeMax = Long.MAX_VALUE >> (Long.SIZE - Byte.SIZE * type.layout().width());
        long increment = Objects.requireNonNullElse(options.increment(), 1L);
        long min = Objects.requireNonNullElse(options.min(), increment > 0 ? 1 : -typeMax - 1);
        long max = Objects.requireNonNullElse(options.max(), increment > 0 ? typeMax : -1);
        long start = Objects.requireNonNullElse(options.start(), increment > 0 ? min : max);
        require(increment != 0, "INCREMENT must not be zero");
        require(
                max <= typeMax && min >= -typeMax - 1,
                "MINVALUE or MAXVALUE is out of range for sequence data type " + type);
        require(min < max, "MINVALUE (" + min + ") must be less than MAXVALUE (" + max + ")");
        require(
                start >= min && start <= max,
                "START value ("
                        + start
                        + ") must be between MINVALUE ("
                        + min
                        + ") and MAXVALUE ("
                        + max
                        + ")");
        return new SequenceDef.Range(type, start, increment, min, max, options.cycle());
    }

    private static void require(boolean condition, String message) {
        if (!condition) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(message);
        }
    }
}
