package dev.holdfast.catalog.expr;

import static dev.holdfast.catalog.Examples.FUNCTIONS;
import static dev.holdfast.catalog.Examples.ID;
import static dev.holdfast.catalog.Examples.LOWER;
import static dev.holdfast.catalog.Examples.NAME;
import static dev.holdfast.catalog.Examples.above;
import static dev.holdfast.catalog.Examples.function;
import static dev.holdfast.catalog.Examples.number;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExprCodecTest {

    @Test
    void everyKindOfStoredExpressionReadsBack() {
        Expr positive = above(ID, 0);
        List<Expr> expressions =
                List.of(
                        new Expr.Constant(SqlType.TEXT, null),
                        FUNCTIONS.call("+(int4,int4)", ID, number(-1)),
                        new Expr.Cast(ID, SqlType.TEXT, true),
                        new Expr.Cast(ID, SqlType.BIGINT, false),
                        new Expr.In(ID, List.of(number(1), number(2))),
                        new Expr.Logic(true, List.of(positive, new Expr.Not(positive))),
                        new Expr.Logic(false, List.of(positive, new Expr.IsNull(NAME))),
                        new Expr.Case(List.of(positive, ID, number(0)), SqlType.INTEGER),
                        new Expr.Coalesce(List.of(ID, number(0)), SqlType.INTEGER),
                        new Expr.Let(
                                List.of(NAME, ID), above(new Expr.Shared(1, SqlType.INTEGER), 3)));
        for (Expr expr : expressions) {
            ByteReader in = new ByteReader(bytesOf(expr));
            assertThat(ExprCodec.read(in, FUNCTIONS)).isEqualTo(expr);
            assertThat(in.hasMore()).isFalse();
        }
    }

    @Test
    void aStoredCallResolvesInTheRegistryThatReadsIt() {
        byte[] stored = bytesOf(FUNCTIONS.call("lower(text)", NAME));
        SqlFunction other = function("lower(text)", SqlType.TEXT, SqlType.TEXT);
        Expr read =
                ExprCodec.read(new ByteReader(stored), new FunctionRegistry(() -> List.of(other)));
        assertThat(((Expr.Call) read).function()).isSameAs(other).isNotEqualTo(LOWER);
    }

    @Test
    void aParameterCannotBeStored() {
        assertThatThrownBy(() -> bytesOf(new Expr.Parameter(0, SqlType.INTEGER)))
                .hasMessageStartingWith("cannot be stored");
    }

    @Test
    void anUnknownTagIsCorruption() {
        byte[] stored = bytesOf(new Expr.IsNull(ID));
        stored[stored.length - 1] = 99;
        assertThatThrownBy(() -> ExprCodec.read(new ByteReader(stored), FUNCTIONS))
                .hasMessage("the catalog holds an unknown kind of expression, 99");
    }

    private static byte[] bytesOf(Expr expr) {
        ByteWriter out = new ByteWriter();
        ExprCodec.write(expr, out);
        return out.toBytes();
    }
}
