package dev.holdfast.catalog.expr;

import static dev.holdfast.catalog.Examples.FUNCTIONS;
import static dev.holdfast.catalog.Examples.LOWER;
import static dev.holdfast.catalog.Examples.NAME;
import static dev.holdfast.catalog.Examples.PLUS;
import static dev.holdfast.catalog.Examples.function;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class FunctionRegistryTest {

    @Test
    void functionsAreDefinedOnceAndOnlyWhenAskedFor() {
        AtomicInteger definitions = new AtomicInteger();
        FunctionRegistry registry =
                new FunctionRegistry(
                        () -> {
                            definitions.incrementAndGet();
                            return List.of(LOWER);
                        });
        Catalog catalog = new Catalog(List.of(), registry).with(Map.of());
        assertThat(definitions).hasValue(0);
        assertThat(catalog.functions().names()).containsExactly("lower");
        assertThat(catalog.functions().named("upper")).isEmpty();
        assertThat(definitions).hasValue(1);
    }

    @Test
    void overloadsKeepTheirOrderAndAreToldApartBySignature() {
        SqlFunction ofBytes = function("lower(bytea)", SqlType.BYTEA, SqlType.BYTEA);
        FunctionRegistry registry = new FunctionRegistry(() -> List.of(LOWER, PLUS, ofBytes));
        assertThat(registry.named("lower")).containsExactly(LOWER, ofBytes);
        assertThat(registry.withSignature("lower(bytea)")).isSameAs(ofBytes);
        assertThat(registry.call("lower(text)", NAME))
                .isEqualTo(new Expr.Call(LOWER, List.of(NAME), SqlType.TEXT));
    }

    @Test
    void anUnknownSignatureIsNamed() {
        assertThatThrownBy(() -> FUNCTIONS.withSignature("lower(int4)"))
                .isInstanceOfSatisfying(
                        SqlException.class,
                        e -> assertThat(e.state()).isEqualTo(SqlState.UNDEFINED_FUNCTION))
                .hasMessage("function lower(int4) does not exist");
    }
}
