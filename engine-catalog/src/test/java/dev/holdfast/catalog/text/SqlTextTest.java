package dev.holdfast.catalog.text;

import static dev.holdfast.catalog.Examples.CATALOG;
import static dev.holdfast.catalog.Examples.FUNCTIONS;
import static dev.holdfast.catalog.Examples.ID;
import static dev.holdfast.catalog.Examples.MOOD;
import static dev.holdfast.catalog.Examples.NAME;
import static dev.holdfast.catalog.Examples.POSITIVE;
import static dev.holdfast.catalog.Examples.POSTS;
import static dev.holdfast.catalog.Examples.USERS;
import static dev.holdfast.catalog.Examples.above;
import static dev.holdfast.catalog.Examples.number;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import org.junit.jupiter.api.Test;

class SqlTextTest {

    @Test
    void exactTextHasEveryParenthesisAndPlainTextOnlyThoseItNeeds() {
        Expr sum = FUNCTIONS.call("+(int4,int4)", ID, number(1));
        Expr either = new Expr.Logic(false, List.of(above(sum, 2), new Expr.IsNull(NAME)));
        Expr both = new Expr.Logic(true, List.of(either, above(ID, 0)));
        assertThat(text(ExprText.Style.EXACT, both))
                .isEqualTo("((((id + 1) > 2) OR (name IS NULL)) AND (id > 0))");
        assertThat(text(ExprText.Style.PLAIN, both))
                .isEqualTo("(id + 1 > 2 OR name IS NULL) AND id > 0");
    }

    @Test
    void sharedValuesAreWrittenOut() {
        Expr let = new Expr.Let(List.of(NAME, ID), above(new Expr.Shared(1, SqlType.INTEGER), 3));
        assertThat(text(ExprText.Style.PLAIN, let)).isEqualTo("id > 3");
    }

    @Test
    void aDefaultNamesItsSequence() {
        assertThat(TableText.exact(CATALOG, USERS).valueClause(USERS.column("id")))
                .isEqualTo("DEFAULT nextval('users_id_seq'::regclass)");
    }

    @Test
    void constraintsShowTheirAttributesAndQuoteReservedWords() {
        TableText text = TableText.exact(CATALOG, POSTS);
        assertThat(POSTS.constraints().stream().map(text::inFull))
                .containsExactly(
                        "FOREIGN KEY (author) REFERENCES users(id) MATCH FULL ON DELETE CASCADE DEFERRABLE INITIALLY DEFERRED NOT VALID",
                        "TRIGGER AFTER INSERT OR UPDATE OF author FOR EACH ROW WHEN ((new.\"order\" > 9)) EXECUTE FUNCTION audit()",
                        "CHECK ((author < \"order\"))");
    }

    @Test
    void typesAreWrittenAsTheStatementsThatCreateThem() {
        assertThat(TypeText.create(MOOD, CATALOG))
                .isEqualTo("CREATE TYPE public.mood AS ENUM ('sad', 'it''s ok')");
        assertThat(TypeText.create(POSITIVE, CATALOG))
                .isEqualTo(
                        "CREATE DOMAIN public.positive AS integer DEFAULT 1 CONSTRAINT above_zero CHECK ((VALUE > 0))");
    }

    private static String text(ExprText.Style style, Expr expr) {
        return ExprText.over(USERS, CATALOG, style).of(expr);
    }
}
