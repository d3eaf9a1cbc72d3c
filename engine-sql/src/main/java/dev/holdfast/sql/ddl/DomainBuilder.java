package dev.holdfast.sql.ddl;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.sql.ast.TypeSyntax;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.Types;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import dev.holdfast.sql.ddl.table.ColumnBuilder;
import java.util.ArrayList;
import java.util.List;

/** Works out what a domain is to be. */
record DomainBuilder(BindContext binding, DdlContext context) {

    DomainDef create(TypeSyntax.CreateDomain create) {
        SqlType base = Types.resolve(create.base(), binding);
        DomainDef parent = DomainDef.of(base, binding.catalog());
        DomainDef domain =
                new DomainDef(
                        context.nextOid(),
                        binding.nameToCreate(create.name()),
                        base,
                        parent == null ? null : parent.defaultValue(),
                        List.of());
        for (TypeSyntax.Edit edit : create.edits()) {
            domain = edit(domain, edit);
        }
        return domain;
    }

    DomainDef edit(DomainDef domain, TypeSyntax.Edit edit) {
        if (edit instanceof TypeSyntax.SetDefault set) {
            return domain.withDefault(
                    set.value() == null
                            ? null
                            : new ColumnBuilder(binding, context)
                                    .defaultValue(set.value(), domain.name(), domain.base()));
        }
        List<ConstraintDef> constraints = new ArrayList<>(domain.constraints());
        if (edit instanceof TypeSyntax.AddRule add) {
            if (add.condition() != null
                    || constraints.stream().noneMatch(DomainBuilder::isNotNull)) {
                constraints.add(constraint(domain, add));
            }
        } else if (edit instanceof TypeSyntax.DropNotNull) {
            constraints.removeIf(DomainBuilder::isNotNull);
        } else if (edit instanceof TypeSyntax.DropRule drop) {
            if (has(domain, drop.name())) {
                constraints.remove(position(domain, drop.name()));
            } else {
                binding.skipOrThrow(drop.ifExists(), missing(domain, drop.name()));
            }
        } else if (edit instanceof TypeSyntax.RenameRule rename) {
            int position = position(domain, rename.name());
            constraints.set(
                    position, constraints.get(position).withName(requireFree(domain, rename.to())));
        } else {
            int position = position(domain, ((TypeSyntax.ValidateRule) edit).name());
            constraints.set(position, constraints.get(position).withValidated(true));
        }
        return domain.withConstraints(constraints);
    }

    private ConstraintDef constraint(DomainDef domain, TypeSyntax.AddRule add) {
        Scope scope =
                new Scope.Columns(
                        "check constraints", List.of(new Scope.Field("", "value", domain.value())));
        Rule rule =
                add.condition() == null
                        ? new Rule.NotNull(0)
                        : new Rule.Check(
                                ColumnBuilder.storable(
                                        new ExpressionBinder(binding, scope)
                                                .condition(add.condition())));
        String name =
                add.name() != null
                        ? requireFree(domain, add.name())
                        : Names.generate(
                                domain.name(),
                                "",
                                add.condition() == null ? "not_null" : "check",
                                taken -> has(domain, taken));
        return new ConstraintDef(
                context.nextOid(),
                name,
                rule,
                ConstraintDef.Timing.NOT_DEFERRABLE,
                add.valid(),
                true);
    }

    private static boolean isNotNull(ConstraintDef constraint) {
        return constraint.rule() instanceof Rule.NotNull;
    }

    private static boolean has(DomainDef domain, String name) {
        return domain.constraints().stream().anyMatch(constraint -> constraint.name().equals(name));
    }

    private static String requireFree(DomainDef domain, String name) {
        if (has(domain, name)) {
            throw SqlState.DUPLICATE_OBJECT.error(
                    "constraint \""
                            + name
                            + "\" for domain \""
                            + domain.name()
                            + "\" already exists");
        }
        return name;
    }

    private static int position(DomainDef domain, String name) {
        if (!has(domain, name)) {
            throw missing(domain, name);
        }
        return domain.constraints().stream().map(ConstraintDef::name).toList().indexOf(name);
    }

    private static SqlException missing(DomainDef domain, String name) {
        return SqlState.UNDEFINED_OBJECT
                .error(
                        "constraint \""
                                + name
                                + "\" of domain \""
                                + domain.name()
                                + "\" does not exist")
                .withName(name);
    }
}
