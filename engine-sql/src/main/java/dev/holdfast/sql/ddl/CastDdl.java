package dev.holdfast.sql.ddl;

import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.EnumCast;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.ddl.AnnotationEditor;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.sql.ast.AnnotationSyntax;
import dev.holdfast.sql.bind.expr.Types;
import dev.holdfast.sql.bind.scope.BindContext;
import org.jspecify.annotations.Nullable;

/** Runs CREATE CAST and DROP CAST. */
record CastDdl(BindContext binding, DdlContext context) {
    Result create(AnnotationSyntax.CreateCast create) {
        SqlType source = Types.resolve(create.source(), binding);
        SqlType target = Types.resolve(create.target(), binding);
        EnumCast cast = between(source, target, create.context());
        if (cast == null) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "CREATE CAST is supported only between an enum and a type of text");
        }
        if (cast.storedIn(context.catalog()) != null) {
            throw SqlState.DUPLICATE_OBJECT.error(describe(source, target) + " already exists");
        }
        store(cast, cast.context());
        return Result.of("CREATE CAST");
    }

    Result drop(AnnotationSyntax.DropCast drop) {
        try {
            store(existing(drop), null);
        } catch (SqlException e) {
            if (e.state() != SqlState.UNDEFINED_OBJECT
                    && e.state() != SqlState.INVALID_SCHEMA_NAME
                    && e.state() != SqlState.FEATURE_NOT_SUPPORTED) {
                throw e;
            }
            binding.skipOrThrow(drop.ifExists(), e);
        }
        return Result.of("DROP CAST");
    }

    private EnumCast existing(AnnotationSyntax.DropCast drop) {
        SqlType source = Types.resolve(drop.source(), binding);
        SqlType target = Types.resolve(drop.target(), binding);
        EnumCast cast = between(source, target, EnumCast.EXPLICIT);
        if (cast == null || cast.storedIn(context.catalog()) == null) {
            throw SqlState.UNDEFINED_OBJECT.error(describe(source, target) + " does not exist");
        }
        return cast;
    }

    private void store(EnumCast cast, @Nullable String text) {
        new AnnotationEditor(context)
                .set(AnnotationDef.Kind.CAST, Part.whole(cast.enumOid()), cast.label(), text);
    }

    /** A cast that names a domain is not one of its base type. */
    private static @Nullable EnumCast between(SqlType source, SqlType target, String context) {
        return source.hasDomain() || target.hasDomain()
                ? null
                : EnumCast.between(source, target, context);
    }

    private static String describe(SqlType source, SqlType target) {
        return "cast from type " + source.unbounded() + " to type " + target.unbounded();
    }
}
