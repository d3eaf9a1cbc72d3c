package dev.holdfast.catalog.text;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.CompositeDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.EnumDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TypeDef;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Writes the definitions of enums, composite types and domains as SQL. */
public final class TypeText {
    private TypeText() {}

    /** The statement that creates the type, without its semicolon. */
    public static String create(TypeDef type, Catalog catalog) {
        String name = type.qualifiedName().toFullSql();
        if (type instanceof CompositeDef composite) {
            StringJoiner fields = new StringJoiner(", ", "CREATE TYPE " + name + " AS (", ")");
            composite
                    .fields()
                    .forEach(field -> fields.add(Names.quote(field.name()) + " " + field.type()));
            return fields.toString();
        }
        if (!(type instanceof DomainDef domain)) {
            StringJoiner labels = new StringJoiner(", ", "CREATE TYPE " + name + " AS ENUM (", ")");
            ((EnumDef) type).labels().forEach(label -> labels.add(Literals.quote(label.text())));
            return labels.toString();
        }
        StringBuilder create = new StringBuilder("CREATE DOMAIN " + name + " AS " + domain.base());
        if (!RelationLabels.namesRelation(domain.defaultValue())) {
            create.append(defaultClause(domain, catalog));
        }
        domain.constraints().stream()
                .filter(constraint -> !isLate(constraint))
                .forEach(constraint -> create.append(' ').append(named(constraint, catalog)));
        return create.toString();
    }

    /**
     * The statements that add what {@link #create} leaves out: constraints that stored rows may
     * break, and whatever names a relation.
     */
    public static List<String> afterRows(DomainDef domain, Catalog catalog) {
        String alter = "ALTER DOMAIN " + domain.qualifiedName().toFullSql();
        List<String> statements = new ArrayList<>();
        if (RelationLabels.namesRelation(domain.defaultValue())) {
            statements.add(alter + " SET" + defaultClause(domain, catalog));
        }
        domain.constraints().stream()
                .filter(TypeText::isLate)
                .forEach(
                        constraint -> statements.add(alter + " ADD " + named(constraint, catalog)));
        return statements;
    }

    private static boolean isLate(ConstraintDef constraint) {
        return !constraint.validated() || RelationLabels.namesRelation(constraint.rule());
    }

    private static String defaultClause(DomainDef domain, Catalog catalog) {
        return domain.defaultValue() == null
                ? ""
                : " DEFAULT "
                        + expressions(catalog, ExprText.Style.EXACT)
                                .ofAssigned(domain.defaultValue());
    }

    /** Such as {@code CHECK ((VALUE > 0))}. */
    public static String rule(ConstraintDef constraint, Catalog catalog, ExprText.Style style) {
        return (constraint.rule() instanceof Rule.Check check
                        ? "CHECK (" + expressions(catalog, style).of(check.condition()) + ")"
                        : "NOT NULL")
                + (constraint.validated() ? "" : " NOT VALID");
    }

    private static String named(ConstraintDef constraint, Catalog catalog) {
        return "CONSTRAINT "
                + Names.quote(constraint.name())
                + " "
                + rule(constraint, catalog, ExprText.Style.EXACT);
    }

    public static ExprText expressions(Catalog catalog, ExprText.Style style) {
        return new ExprText(catalog, column -> "VALUE", style);
    }
}
