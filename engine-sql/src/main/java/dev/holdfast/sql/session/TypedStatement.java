package dev.holdfast.sql.session;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.context.setting.Settings;
import dev.holdfast.sql.ast.PrepareSyntax;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A statement whose parameters and result keep their types from one run to the next, as those of
 * PREPARE and of the protocol's Parse do.
 */
public final class TypedStatement {
    /**
     * The routine that PostgreSQL names when a result has changed. Drivers then prepare the
     * statement again.
     */
    private static final String REVALIDATION = "RevalidateCachedQuery";

    private final SqlSession session;
    private final @Nullable Prepared prepared;
    private Signature signature;
    private Catalog catalog;
    private Settings settings;
    private int[] declaredOids = {};

    /**
     * {@code prepared} is null for a text without a statement. Parameters beyond {@code declared}
     * take the types of their places.
     */
    TypedStatement(SqlSession session, @Nullable Prepared prepared, List<SqlType> declared) {
        this.session = session;
        this.prepared = prepared;
        this.catalog = session.catalog();
        this.settings = session.settings();
        List<SqlType> types = new ArrayList<>(declared);
        while (prepared != null && types.size() < prepared.parameterCount()) {
            types.add(SqlType.UNKNOWN);
        }
        this.signature =
                prepared == null
                        ? new Signature(types, null, false)
                        : session.describe(prepared, types);
        int untyped = signature.parameterTypes().indexOf(SqlType.UNKNOWN);
        if (untyped >= 0 && prepared != null) {
            throw BindContext.untypedParameter(untyped);
        }
    }

    /**
     * With the OIDs of its first parameters' types. A parameter with 0 takes the type of its place.
     */
    public static TypedStatement ofOids(
            SqlSession session, @Nullable Prepared prepared, int[] oids) {
        Catalog catalog = session.catalog();
        List<SqlType> declared = new ArrayList<>(oids.length);
        for (int oid : oids) {
            declared.add(TypeOids.resolve(oid, catalog));
        }
        TypedStatement statement = new TypedStatement(session, prepared, declared);
        statement.declaredOids = oids;
        return statement;
    }

    /** The one that was declared, such as a domain's, or else that of the inferred type. */
    public int parameterOid(int position) {
        int declared = position < declaredOids.length ? declaredOids[position] : 0;
        return declared != 0 && declared != SqlType.UNKNOWN.oid()
                ? declared
                : parameterTypes().get(position).oid();
    }

    public boolean returnsRows() {
        return signature.columns() != null;
    }

    public @Nullable Prepared prepared() {
        return prepared;
    }

    public List<SqlType> parameterTypes() {
        return signature.parameterTypes();
    }

    /**
     * Binds it again if the catalog or the settings have changed, and throws if its result is no
     * longer the same.
     */
    @SuppressWarnings("ReferenceEquality") // A catalog's identity is its version.
    public Signature revalidate() {
        if (prepared != null) {
            Catalog now = session.catalog();
            // What EXECUTE returns depends on another statement.
            if (now == catalog
                    && session.settings() == settings
                    && !(prepared.statement() instanceof PrepareSyntax)) {
                session.requireRunnable(prepared);
                return signature;
            }
            List<SqlType> types =
                    now == catalog
                            ? parameterTypes()
                            : parameterTypes().stream()
                                    .map(type -> TypeOids.current(type, now))
                                    .toList();
            Signature latest = session.describe(prepared, types);
            if (latest != signature && signature.columns() != null) {
                requireSame(signature.columns(), latest.columns());
            }
            signature = latest;
            catalog = now;
            settings = session.settings();
        }
        return signature;
    }

    /** A client reads rows by the description that it was once given. */
    public static void requireSame(
            @Nullable ResultColumns described, @Nullable ResultColumns found) {
        boolean same =
                described != null && found != null && described.names().equals(found.names());
        for (int i = 0; same && i < Objects.requireNonNull(described).types().size(); i++) {
            SqlType was = described.types().get(i);
            SqlType is = Objects.requireNonNull(found).types().get(i);
            same = was.equals(is) || (was.oid() == is.oid() && was.typmod() == is.typmod());
        }
        if (!same) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("cached plan must not change result type")
                    .withFields(Map.of("routine", REVALIDATION));
        }
    }

    /** The arguments that its text refers to. More parameters may have been declared. */
    public List<Argument> used(List<Argument> arguments) {
        int count = prepared == null ? 0 : prepared.parameterCount();
        return arguments.size() == count ? arguments : arguments.subList(0, count);
    }
}
