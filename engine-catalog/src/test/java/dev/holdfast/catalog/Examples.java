package dev.holdfast.catalog;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.EnumDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import java.util.Set;

/** A small schema with a definition of every kind, for the tests of this module. */
public final class Examples {
    public static final SqlFunction LOWER = function("lower(text)", SqlType.TEXT, SqlType.TEXT);
    public static final SqlFunction PLUS =
            function("+(int4,int4)", SqlType.INTEGER, SqlType.INTEGER, SqlType.INTEGER);
    public static final SqlFunction NEXTVAL =
            function("nextval(int4)", SqlType.BIGINT, SqlType.INTEGER);
    public static final FunctionRegistry FUNCTIONS =
            new FunctionRegistry(() -> List.of(LOWER, PLUS, NEXTVAL));

    public static final Expr.Column ID = new Expr.Column(0, SqlType.INTEGER);
    public static final Expr.Column NAME = new Expr.Column(1, SqlType.TEXT);

    public static final EnumDef MOOD =
            new EnumDef(
                    10,
                    name("mood"),
                    List.of(new RankedLabel(1, "sad"), new RankedLabel(2, "it's ok")));
    public static final DomainDef POSITIVE =
            new DomainDef(
                    11,
                    name("positive"),
                    SqlType.INTEGER,
                    number(1),
                    List.of(constraint(12, "above_zero", new Rule.Check(above(ID, 0)))));
    public static final SequenceDef SEQUENCE =
            new SequenceDef(
                    20,
                    name("users_id_seq"),
                    20,
                    new SequenceDef.Range(SqlType.INTEGER, 5, 2, 1, 99, true),
                    new SequenceDef.Owner(30, 0));
    public static final TableDef USERS = users();
    public static final TableDef POSTS = posts();
    public static final ViewDef VIEW =
            new ViewDef(
                    50,
                    name("names"),
                    "SELECT name FROM users",
                    List.of("public"),
                    List.of("name"),
                    List.of(SqlType.TEXT),
                    List.of(new ViewDef.Input("users", 30, List.of("id", "name"), List.of(0, 1))),
                    List.of(Part.column(30, 1)));

    public static final List<Definition> ALL =
            List.of(MOOD, POSITIVE, SEQUENCE, USERS, POSTS, VIEW, SchemaDef.PUBLIC);
    public static final Catalog CATALOG = new Catalog(ALL, FUNCTIONS);

    private Examples() {}

    public static SqlFunction function(String signature, SqlType result, SqlType... parameters) {
        String name = signature.substring(0, signature.indexOf('('));
        return new SqlFunction(
                signature,
                name,
                List.of(parameters),
                false,
                result,
                SqlFunction.Volatility.IMMUTABLE,
                new SqlFunction.Body() {});
    }

    public static Expr number(int value) {
        return new Expr.Constant(SqlType.INTEGER, value);
    }

    public static Expr above(Expr value, int limit) {
        return new Expr.Compare(Comparison.GREATER, value, number(limit));
    }

    public static QualifiedName name(String name) {
        return new QualifiedName(QualifiedName.PUBLIC, name);
    }

    private static TableDef users() {
        Expr next =
                new Expr.Cast(FUNCTIONS.call("nextval(int4)", number(20)), SqlType.INTEGER, false);
        IndexDef.Shape shape =
                new IndexDef.Shape("btree", List.of(new IndexDef.Term(ID, "")), List.of(), null);
        return TableDef.empty(30, name("users"))
                .plus(column(0, "id", SqlType.INTEGER).withDefault(next, ColumnDef.Identity.NONE))
                .plus(column(1, "name", SqlType.TEXT))
                .plus(column(2, "mood", MOOD.type()))
                .plus(new IndexDef(31, "users_pkey", List.of(0), true, false, 31, shape, List.of()))
                .plus(
                        constraint(
                                32,
                                "users_pkey",
                                new Rule.Key(List.of(0), Rule.KeyKind.PRIMARY, 31)))
                .plus(constraint(33, "named", new Rule.NotNull(1)))
                .plus(constraint(34, "counted", new Rule.Check(above(ID, 0))));
    }

    private static TableDef posts() {
        Rule key =
                new Rule.ForeignKey(
                        List.of(0),
                        30,
                        List.of(0),
                        31,
                        41,
                        true,
                        new Rule.Action(Rule.ActionKind.NO_ACTION, List.of(0)),
                        new Rule.Action(Rule.ActionKind.CASCADE, List.of(0)),
                        false);
        Expr when = above(new Expr.Column(3, SqlType.INTEGER), 9);
        Rule trigger =
                new TriggerRule(
                        Set.of(TriggerRule.Event.UPDATE, TriggerRule.Event.INSERT),
                        List.of(0),
                        when,
                        "audit");
        Expr both = new Expr.Compare(Comparison.LESS, ID, new Expr.Column(1, SqlType.INTEGER));
        return TableDef.empty(40, name("posts"))
                .plus(column(0, "author", SqlType.INTEGER))
                .plus(column(1, "order", POSITIVE.type()))
                .plus(
                        new ConstraintDef(
                                42,
                                "by",
                                key,
                                ConstraintDef.Timing.INITIALLY_DEFERRED,
                                false,
                                true))
                .plus(constraint(43, "audited", trigger))
                .plus(constraint(44, "ordered", new Rule.Check(both)));
    }

    private static ColumnDef column(int id, String name, SqlType type) {
        return new ColumnDef(id, name, type, null, ColumnDef.Identity.NONE);
    }

    private static ConstraintDef constraint(int oid, String name, Rule rule) {
        return new ConstraintDef(oid, name, rule, ConstraintDef.Timing.NOT_DEFERRABLE, true, true);
    }
}
