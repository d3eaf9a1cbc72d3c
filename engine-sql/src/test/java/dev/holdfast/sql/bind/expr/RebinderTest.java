package dev.holdfast.sql.bind.expr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import dev.holdfast.sql.parse.ConstraintParser;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import dev.holdfast.testing.Sql;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class RebinderTest {
    private final SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
    private final SqlSession session = database.connect();
    private final BindContext binding =
            new BindContext(session.catalog(), session.settings(), List.of(), notice -> {});

    @AfterEach
    void close() {
        database.close();
    }

    @Test
    void aRuleIsTheOneThatItsTextGivesForTheNewType() {
        for (String check :
                List.of(
                        "x * 2 > 5 AND NOT x = -1",
                        "x IN (1, 2) OR x IS NULL",
                        "x > ALL (ARRAY[1, x - 1])",
                        "CASE WHEN x > 1 THEN x ELSE -x END < greatest(x, x + 1)",
                        "abs(x) BETWEEN 1 AND 9",
                        "(ARRAY[x])[1] = coalesce(x, -x)",
                        "ARRAY[x]::text[] <> '{}'",
                        "x || 'a' LIKE '1%'")) {
            for (SqlType type : List.of(SqlType.SMALLINT, SqlType.BIGINT, SqlType.NUMERIC)) {
                assertThat(rebound(check, SqlType.INTEGER, type))
                        .as("%s for %s", check, type)
                        .isEqualTo(bound(check, type));
            }
        }
    }

    @Test
    void aLiteralLosesTheWidthThatItsColumnGaveIt() {
        assertThat(rebound("x > 5", SqlType.BIGINT, SqlType.INTEGER))
                .isEqualTo(bound("x > 5", SqlType.INTEGER));
        assertThat(rebound("x > 5", SqlType.NUMERIC, SqlType.INTEGER))
                .isEqualTo(bound("x > 5::numeric", SqlType.INTEGER));
    }

    @Test
    void aRuleThatMeansNothingForTheNewTypeIsRefused() {
        assertThatThrownBy(() -> rebound("x > 5", SqlType.INTEGER, SqlType.TEXT))
                .hasMessage("operator does not exist: text > integer");
        assertThatThrownBy(() -> rebound("NOT x", SqlType.BOOLEAN, SqlType.INTEGER))
                .hasMessage("argument of NOT must be type boolean, not type integer");
    }

    private Expr rebound(String check, SqlType from, SqlType to) {
        return new Rebinder(binding, table(to)).condition(bound(check, from));
    }

    private Expr bound(String check, SqlType type) {
        ConstraintSyntax.Check syntax =
                (ConstraintSyntax.Check) ConstraintParser.parse("CHECK (" + check + ")").body();
        return new ExpressionBinder(binding, Scope.of("check constraints", table(type), null))
                .condition(syntax.condition());
    }

    private static TableDef table(SqlType type) {
        return TableDef.empty(20_000, new QualifiedName("public", "t"))
                .plus(new ColumnDef(0, "x", type, null, ColumnDef.Identity.NONE));
    }
}
