package dev.holdfast.sql.ddl.table;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.store.Counter;
import dev.holdfast.core.store.Structures;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.bind.expr.Types;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Creates and alters sequences. */
public record SequenceBuilder(BindContext binding, DdlContext context) {
    public void create(QualifiedName name, SchemaSyntax.SequenceOptions options) {
        refuseName(options);
        create(
                name,
                options,
                options.type() == null ? SqlType.BIGINT : Types.resolve(options.type(), binding),
                options.ownedBy() == null ? null : owner(name, options.ownedBy()));
    }

    /**
     * Creates the sequence of a serial or identity column, which need not be in the catalog yet.
     */
    SequenceDef createFor(TableDef table, ColumnDef column, SchemaSyntax.SequenceOptions options) {
        require(
                column.type().kind().isInteger(),
                "identity column type must be smallint, integer, or bigint");
        if (options.type() != null || options.ownedBy() != null) {
            throw SqlState.SYNTAX_ERROR.error("conflicting or redundant options");
        }
        QualifiedName tableName = table.qualifiedName();
        String name =
                options.name() != null
                        ? options.name().name()
                        : Names.generate(
                                table.name(),
                                column.name(),
                                "seq",
                                taken -> context.catalog().find(tableName.sibling(taken)) != null);
        return create(
                tableName.sibling(name),
                options,
                column.type(),
                new SequenceDef.Owner(table.oid(), column.id()));
    }

    public void alter(SequenceDef sequence, SchemaSyntax.SequenceOptions options) {
        refuseName(options);
        if (options.ownedBy() != null && context.catalog().isIdentity(sequence)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "cannot change ownership of identity sequence");
        }
        if (options.type() != null
                && context.catalog().isIdentity(sequence)
                && !Types.resolve(options.type(), binding).equals(sequence.range().type())) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("cannot change the type of an identity sequence")
                    .withHint("Change the type of its column.");
        }
        alter(
                sequence,
                options,
                options.type() == null
                        ? sequence.range().type()
                        : Types.resolve(options.type(), binding));
    }

    public void alter(SequenceDef sequence, SchemaSyntax.SequenceOptions options, SqlType type) {
        SchemaEditor editor = new SchemaEditor(context);
        editor.lock(sequence);
        SequenceDef.Range range = range(options, type, sequence.range());
        OptionalLong restart = options.numbers().get(SchemaSyntax.SequenceNumber.RESTART);
        Structures structures = context.store().structures();
        Counter counter = structures.counter(sequence.storeId());
        long next = restart != null ? restart.orElse(range.start()) : counter.value();
        requireWithin("RESTART", next, range.min(), range.max());
        // With a new counter, a rollback brings back a value that suits the old range.
        int storeId =
                restart != null || !range.equals(sequence.range())
                        ? context.nextOid()
                        : sequence.storeId();
        editor.put(
                new SequenceDef(
                        sequence.oid(),
                        sequence.qualifiedName(),
                        storeId,
                        range,
                        options.ownedBy() == null
                                ? sequence.owner()
                                : owner(sequence.qualifiedName(), options.ownedBy())),
                next);
        if (restart == null && storeId != sequence.storeId()) {
            structures.counter(storeId).set(context.transaction(), next, counter.isHandedOut());
        }
    }

    private SequenceDef create(
            QualifiedName name,
            SchemaSyntax.SequenceOptions options,
            SqlType type,
            SequenceDef.@Nullable Owner owner) {
        int oid = context.nextOid();
        SequenceDef.Range range = range(options, type, null);
        long next =
                options.numbers()
                        .getOrDefault(SchemaSyntax.SequenceNumber.RESTART, OptionalLong.empty())
                        .orElse(range.start());
        requireWithin("RESTART", next, range.min(), range.max());
        SequenceDef sequence = new SequenceDef(oid, name, oid, range, owner);
        new SchemaEditor(context).put(sequence, next);
        return sequence;
    }

    private SequenceDef.@Nullable Owner owner(QualifiedName sequence, List<String> parts) {
        if (parts.isEmpty()) {
            return null;
        }
        TableDef table = binding.definition(Name.ofTableIn(parts));
        if (!table.qualifiedName().schema().equals(sequence.schema())) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                    "sequence must be in same schema as table it is linked to");
        }
        return new SequenceDef.Owner(table.oid(), table.column(parts.get(parts.size() - 1)).id());
    }

    private static SequenceDef.Range range(
            SchemaSyntax.SequenceOptions options, SqlType type, SequenceDef.@Nullable Range old) {
        require(type.kind().isInteger(), "sequence type must be smallint, integer, or bigint");
        long typeMax = largest(type);
        long increment =
                number(
                        options,
                        SchemaSyntax.SequenceNumber.INCREMENT,
                        old == null ? null : old.increment(),
                        1);
        // A bound that was the old type's own follows the type.
        long min =
                number(
                        options,
                        SchemaSyntax.SequenceNumber.MINVALUE,
                        old == null
                                ? null
                                : (Long)
                                        (old.min() == -largest(old.type()) - 1
                                                ? -typeMax - 1
                                                : old.min()),
                        increment > 0 ? 1 : -typeMax - 1);
        long max =
                number(
                        options,
                        SchemaSyntax.SequenceNumber.MAXVALUE,
                        old == null
                                ? null
                                : (Long) (old.max() == largest(old.type()) ? typeMax : old.max()),
                        increment > 0 ? typeMax : -1);
        long start =
                number(
                        options,
                        SchemaSyntax.SequenceNumber.START,
                        old == null ? null : old.start(),
                        increment > 0 ? min : max);
        require(increment != 0, "INCREMENT must not be zero");
        require(
                number(options, SchemaSyntax.SequenceNumber.CACHE, null, 1) > 0,
                "CACHE must be greater than zero");
        require(
                max <= typeMax && min >= -typeMax - 1,
                "MINVALUE or MAXVALUE is out of range for sequence data type " + type);
        require(min < max, "MINVALUE (" + min + ") must be less than MAXVALUE (" + max + ")");
        requireWithin("START", start, min, max);
        return new SequenceDef.Range(
                type,
                start,
                increment,
                min,
                max,
                Objects.requireNonNullElse(options.cycle(), old != null && old.cycle()));
    }

    private static long number(
            SchemaSyntax.SequenceOptions options,
            SchemaSyntax.SequenceNumber option,
            @Nullable Long old,
            long standard) {
        OptionalLong written = options.numbers().get(option);
        return written != null
                ? written.orElse(standard)
                : Objects.requireNonNullElse(old, standard);
    }

    private static long largest(SqlType type) {
        return Long.MAX_VALUE >> (Long.SIZE - Byte.SIZE * type.layout().width());
    }

    private static void refuseName(SchemaSyntax.SequenceOptions options) {
        if (options.name() != null) {
            throw SqlState.SYNTAX_ERROR.error("invalid sequence option SEQUENCE NAME");
        }
    }

    private static void requireWithin(String what, long value, long min, long max) {
        require(
                value >= min && value <= max,
                what
                        + " value ("
                        + value
                        + ") must be between MINVALUE ("
                        + min
                        + ") and MAXVALUE ("
                        + max
                        + ")");
    }

    private static void require(boolean condition, String message) {
        if (!condition) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(message);
        }
    }
}
