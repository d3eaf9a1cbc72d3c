package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The registry of functions and operators.
 *
 * <p>Each is a public static method in one of two forms. The direct form is for strict functions:
 * an optional {@link EvalContext}, then one parameter per argument, then, if it returns a {@link
 * Slice}, a slice to build the result in. Text may be taken and returned as Slice or as String, and
 * a null result is NULL. The generic form, {@code (EvalContext, Expr.Call, Object[])}, gets boxed
 * arguments, NULLs included, and returns a boxed result.
 */
public final class Functions {
    private static final Functions ALL = new Functions();

    private final Map<String, List<SqlFunction>> byName = new HashMap<>();
    private final Map<String, SqlFunction> bySignature = new HashMap<>();

    private Functions() {
        IntegerFunctions.define(new Family(IntegerFunctions.class));
        FloatFunctions.define(new Family(FloatFunctions.class));
        NumericFunctions.define(new Family(NumericFunctions.class));
        TextFunctions.define(new Family(TextFunctions.class));
        PatternFunctions.define(new Family(PatternFunctions.class));
        TimeFunctions.define(new Family(TimeFunctions.class));
        GeneralFunctions.define(new Family(GeneralFunctions.class));
        SequenceFunctions.define(new Family(SequenceFunctions.class));
        SettingFunctions.define(new Family(SettingFunctions.class));
        RelationFunctions.define(new Family(RelationFunctions.class));
        DomainFunctions.define(new Family(DomainFunctions.class));
        RangeFunctions.define(new Family(RangeFunctions.class));
        ArrayFunctions.define(new Family(ArrayFunctions.class));
        QuantifiedFunctions.define(new Family(QuantifiedFunctions.class));
        JsonAccess.define(new Family(JsonAccess.class));
        JsonbFunctions.define(new Family(JsonbFunctions.class));
        StringFunctions.define(new Family(StringFunctions.class));
        FormatFunctions.define(new Family(FormatFunctions.class));
        BinaryFunctions.define(new Family(BinaryFunctions.class));
        RegexFunctions.define(new Family(RegexFunctions.class));
        MathFunctions.define(new Family(MathFunctions.class));
        NumericPowers.define(new Family(NumericPowers.class));
        TimeFields.define(new Family(TimeFields.class));
        CalendarFunctions.define(new Family(CalendarFunctions.class));
        IntervalFunctions.define(new Family(IntervalFunctions.class));
        DateTemplates.define(new Family(DateTemplates.class));
        DateTemplateReader.define(new Family(DateTemplateReader.class));
        NumberTemplates.define(new Family(NumberTemplates.class));
    }

    public static List<SqlFunction> named(String name) {
        return ALL.byName.getOrDefault(name, List.of());
    }

    public static SqlFunction withSignature(String signature) {
        SqlFunction function = ALL.bySignature.get(signature);
        if (function == null) {
            throw SqlState.UNDEFINED_FUNCTION.error("function " + signature + " does not exist");
        }
        return function;
    }

    public static Collection<SqlFunction> all() {
        return Collections.unmodifiableCollection(ALL.bySignature.values());
    }

    /**
     * Defines the functions of one class. A declaration reads {@code name(type,type...) result}.
     */
    final class Family {
        private final Class<?> owner;

        private Family(Class<?> owner) {
            this.owner = owner;
        }

        void immutable(String declaration, String method) {
            define(declaration, method, SqlFunction.Volatility.IMMUTABLE);
        }

        void stable(String declaration, String method) {
            define(declaration, method, SqlFunction.Volatility.STABLE);
        }

        void changing(String declaration, String method) {
            define(declaration, method, SqlFunction.Volatility.VOLATILE);
        }

        private void define(String declaration, String method, SqlFunction.Volatility volatility) {
            int open = declaration.indexOf('(');
            int close = declaration.indexOf(')');
            String list = declaration.substring(open + 1, close);
            List<SqlType> parameters = new ArrayList<>();
            for (String name :
                    list.isEmpty() ? new String[0] : list.replace("...", "").split(",", -1)) {
                parameters.add(type(name));
            }
            SqlFunction function =
                    new SqlFunction(
                            declaration.substring(0, close + 1),
                            declaration.substring(0, open),
                            List.copyOf(parameters),
                            list.endsWith("..."),
                            type(declaration.substring(close + 2)),
                            volatility,
                            owner,
                            method);
            byName.computeIfAbsent(function.name(), name -> new ArrayList<>()).add(function);
            bySignature.put(function.signature(), function);
        }

        private static SqlType type(String name) {
            if (name.endsWith("[]")) {
                return SqlType.arrayOf(type(name.substring(0, name.length() - 2)));
            }
            return name.equals("any")
                    ? SqlType.UNKNOWN
                    : SqlType.of(Objects.requireNonNull(TypeKind.ofShortName(name), name));
        }
    }
}
