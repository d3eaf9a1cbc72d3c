package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.ExprCodec;
import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A domain: a type with rules. Its uses carry only its identity, and the rules are looked up when a
 * value is checked.
 *
 * @param base which may be another domain
 * @param constraints NOT NULL and CHECKs, in which VALUE is column 0
 */
public record DomainDef(
        int oid,
        QualifiedName qualifiedName,
        SqlType base,
        @Nullable Expr defaultValue,
        List<ConstraintDef> constraints)
        implements TypeDef {
    /** One constraint, with the domain that declares it. */
    public record Check(DomainDef domain, ConstraintDef constraint, Expr condition) {
        /** {@code type} is the domain that the value was meant for. */
        public SqlException violation(SqlType type) {
            String schema = domain.qualifiedName().schema();
            return constraint.rule() instanceof Rule.NotNull
                    ? SqlState.NOT_NULL_VIOLATION
                            .error("domain " + type + " does not allow null values")
                            .withFields(Map.of("schema", schema, "datatype", domain.name()))
                    : SqlState.CHECK_VIOLATION
                            .error(
                                    "value for domain "
                                            + type
                                            + " violates check constraint \""
                                            + constraint.name()
                                            + "\"")
                            .withFields(
                                    Map.of(
                                            "schema",
                                            schema,
                                            "datatype",
                                            domain.name(),
                                            "constraint",
                                            constraint.name()));
        }
    }

    /**
     * What a value of the type must not make false, in the order of PostgreSQL: the base's first,
     * then NOT NULL, then by name.
     */
    public static List<Check> checksOf(SqlType type, Catalog catalog) {
        List<Check> checks = new ArrayList<>();
        for (DomainDef domain = of(type, catalog);
                domain != null;
                domain = of(domain.base, catalog)) {
            checks.addAll(0, domain.ownChecks());
        }
        return checks;
    }

    /** The domain that a type is, if it is one. */
    public static @Nullable DomainDef of(SqlType type, Catalog catalog) {
        if (type.domain() == null) {
            return null;
        }
        if (catalog.find(type.domain().oid()) instanceof DomainDef domain) {
            return domain;
        }
        // An open result may still cast to a domain that its transaction has dropped since.
        throw SqlState.UNDEFINED_OBJECT.error("type " + type + " does not exist");
    }

    public static DomainDef read(
            int oid, QualifiedName name, ByteReader in, FunctionRegistry functions) {
        return new DomainDef(
                oid,
                name,
                in.readType(),
                ExprCodec.readOptional(in, functions),
                TableCodec.readList(in, () -> TableCodec.readConstraint(in, functions)));
    }

    @Override
    public void writeTo(ByteWriter out) {
        out.writeType(base);
        ExprCodec.writeOptional(defaultValue, out);
        TableCodec.writeList(out, constraints, constraint -> TableCodec.write(constraint, out));
    }

    @Override
    public char kindCode() {
        return 'd';
    }

    @Override
    public SqlType type() {
        return base.withDomain(identity());
    }

    @Override
    public List<Dependency> dependencies() {
        List<Dependency> all = new ArrayList<>(Dependency.onType(Part.whole(oid), base));
        if (defaultValue != null) {
            all.addAll(Dependency.ofExpression(Part.defaultOf(oid, 0), defaultValue));
        }
        for (Check check : ownChecks()) {
            Part part = Part.constraint(oid, check.constraint.oid());
            all.addAll(Dependency.ofExpression(part, check.condition));
        }
        return all;
    }

    @Override
    public DomainDef without(Part part) {
        return part.kind() == Part.Kind.DEFAULT
                ? withDefault(null)
                : withConstraints(
                        constraints.stream()
                                .filter(constraint -> constraint.oid() != part.id())
                                .toList());
    }

    @Override
    public String describe(Part part) {
        return (part.kind() == Part.Kind.WHOLE
                        ? ""
                        : part.kind() == Part.Kind.DEFAULT ? "the default of " : "a constraint of ")
                + "type "
                + name();
    }

    @Override
    public DomainDef withName(QualifiedName other) {
        return new DomainDef(oid, other, base, defaultValue, constraints);
    }

    public DomainDef withDefault(@Nullable Expr other) {
        return new DomainDef(oid, qualifiedName, base, other, constraints);
    }

    public DomainDef withConstraints(List<ConstraintDef> others) {
        return new DomainDef(oid, qualifiedName, base, defaultValue, List.copyOf(others));
    }

    /** What VALUE stands for. */
    public Expr value() {
        return new Expr.Column(0, base.base());
    }

    private List<Check> ownChecks() {
        return constraints.stream()
                .sorted(
                        Comparator.comparing(
                                        (ConstraintDef each) -> each.rule() instanceof Rule.Check)
                                .thenComparing(ConstraintDef::name))
                .map(
                        each ->
                                new Check(
                                        this,
                                        each,
                                        each.rule() instanceof Rule.Check check
                                                ? check.condition()
                                                : new Expr.Not(new Expr.IsNull(value()))))
                .toList();
    }
}
