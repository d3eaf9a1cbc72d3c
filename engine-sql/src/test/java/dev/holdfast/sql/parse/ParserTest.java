package dev.holdfast.sql.parse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.TypeName;
import java.util.List;
import org.junit.jupiter.api.Test;

class ParserTest {
    private static final List<QuerySyntax.Item> ID =
            List.of(new QuerySyntax.Item(new Syntax.Reference(List.of(), "id"), null));

    @Test
    void aChangeThatIsGivenAReturningListEqualsOneThatWasWrittenWithIt() {
        for (String change :
                List.of(
                        "INSERT INTO t AS a (x) OVERRIDING USER VALUE VALUES (1) ON CONFLICT DO NOTHING",
                        "UPDATE t a SET x = 1 FROM u WHERE u.x = a.x",
                        "DELETE FROM t a USING u WHERE u.x = a.x",
                        "MERGE INTO t a USING u ON u.x = a.x WHEN MATCHED THEN DELETE",
                        "WITH u AS (SELECT 1) DELETE FROM t")) {
            assertThat(ChangeSyntax.withReturning(parse(change), ID))
                    .isEqualTo(parse(change + " RETURNING id"));
        }
    }

    @Test
    void otherStatementsAreGivenNoReturningList() {
        for (String sql :
                List.of(
                        "DELETE FROM t RETURNING x",
                        "EXPLAIN DELETE FROM t",
                        "TRUNCATE t",
                        "SELECT 1")) {
            assertThat(ChangeSyntax.withReturning(parse(sql), ID)).isEqualTo(parse(sql));
        }
    }

    @Test
    void aTypeIsParsedByItself() {
        assertThat(Parser.parseType("character varying(7)[]"))
                .isEqualTo(new TypeName(new Name(null, "varchar"), List.of(7), true));
        assertThatThrownBy(() -> Parser.parseType("int); SELECT (1"))
                .hasMessage("syntax error at or near \")\"");
        assertThatThrownBy(() -> Parser.parseType("varchar(2147483648)"))
                .hasMessage("integer out of range");
    }

    @Test
    void aSyntaxErrorCarriesItsWord() {
        assertThatThrownBy(() -> parse("Selec 1"))
                .isInstanceOfSatisfying(
                        SqlException.class, error -> assertThat(error.name()).isEqualTo("Selec"));
    }

    private static Statement parse(String sql) {
        return Parser.parse(sql, false).statements().get(0);
    }
}
