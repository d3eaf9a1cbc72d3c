package dev.holdfast.exec.expr.function;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.catalog.expr.SqlFunction;
import java.lang.reflect.Modifier;
import java.util.List;
import org.junit.jupiter.api.Test;

class BuiltInFunctionsTest {
    private static final FunctionRegistry REGISTRY = BuiltInFunctions.REGISTRY;

    @Test
    void everyFunctionHasItsOwnSignatureAndOneStaticMethod() {
        List<SqlFunction> all =
                REGISTRY.names().stream().flatMap(name -> REGISTRY.named(name).stream()).toList();
        assertThat(all).isNotEmpty().extracting(SqlFunction::signature).doesNotHaveDuplicates();
        for (SqlFunction function : all) {
            assertThat(Modifier.isStatic(Implementation.of(function).method().getModifiers()))
                    .as(function.signature())
                    .isTrue();
        }
    }

    @Test
    void aCallReachesItsOwnBodyEvenIfAnotherFunctionHasItsSignature() {
        Implementation builtIn = Implementation.of(REGISTRY.withSignature("abs(int4)"));
        SqlFunction other =
                BuiltInFunctions.declare(
                        "abs(int4) int4",
                        SqlFunction.Volatility.IMMUTABLE,
                        new JavaMethod(IntegerFunctions.class, "negate"));
        assertThat(Implementation.of(other).method().getName()).isEqualTo("negate");
        assertThat(builtIn.method().getName()).isEqualTo("abs");
    }

    @Test
    void aDeclarationThatNoMethodFitsIsRefused() {
        SqlFunction wrong =
                BuiltInFunctions.declare(
                        "abs(text) text",
                        SqlFunction.Volatility.IMMUTABLE,
                        new JavaMethod(IntegerFunctions.class, "abs"));
        assertThatThrownBy(() -> Implementation.of(wrong)).hasMessage("0 methods fit abs(text)");
    }
}
