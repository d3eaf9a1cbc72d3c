package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The built-in functions and operators, with which every catalog starts.
 *
 * <p>Each is a public static method in one of two forms. The direct form is for strict functions:
 * an optional {@link EvalContext}, then one parameter per argument, then, if it returns a {@link
 * Slice}, a slice to build the result in. Text may be taken and returned as Slice or as String, and
 * a null result is NULL. The generic form, {@code (EvalContext, Expr.Call, Object[])}, gets boxed
 * arguments, NULLs included, and returns a boxed result.
 */
public final class BuiltInFunctions {
    /** Shared by all databases, so that their equal expressions share compiled code. */
    public static final FunctionRegistry REGISTRY =
            new FunctionRegistry(
                            BuiltInFunctions::define,
                            new FunctionRegistry(BuiltInFunctions::defineAggregates),
                            new FunctionRegistry(BuiltInFunctions::defineSetReturning))
                    .with(new FunctionRegistry(BuiltInFunctions::defineForCatalog));

    private BuiltInFunctions() {}

    private static List<SqlFunction> defineAggregates() {
        return BuiltInAggregates.define();
    }

    private static List<SqlFunction> defineSetReturning() {
        return SetReturningFunctions.define();
    }

    private static List<SqlFunction> defineForCatalog() {
        List<SqlFunction> all = new ArrayList<>();
        ObjectNameFunctions.define(new Family(ObjectNameFunctions.class, all));
        DefinitionFunctions.define(new Family(DefinitionFunctions.class, all));
        PrivilegeFunctions.define(new Family(PrivilegeFunctions.class, all));
        ObjectIdentities.define(new Family(ObjectIdentities.class, all));
        SizeFunctions.define(new Family(SizeFunctions.class, all));
        SessionFunctions.define(new Family(SessionFunctions.class, all));
        TypeFactFunctions.define(new Family(TypeFactFunctions.class, all));
        return all;
    }

    private static List<SqlFunction> define() {
        List<SqlFunction> all = new ArrayList<>();
        IntegerFunctions.define(new Family(IntegerFunctions.class, all));
        FloatFunctions.define(new Family(FloatFunctions.class, all));
        NumericFunctions.define(new Family(NumericFunctions.class, all));
        TextFunctions.define(new Family(TextFunctions.class, all));
        PatternFunctions.define(new Family(PatternFunctions.class, all));
        TimeFunctions.define(new Family(TimeFunctions.class, all));
        GeneralFunctions.define(new Family(GeneralFunctions.class, all));
        SequenceFunctions.define(new Family(SequenceFunctions.class, all));
        SettingFunctions.define(new Family(SettingFunctions.class, all));
        RelationFunctions.define(new Family(RelationFunctions.class, all));
        LookupFunctions.define(new Family(LookupFunctions.class, all));
        AdvisoryLockFunctions.define(new Family(AdvisoryLockFunctions.class, all));
        RoutineFunctions.define(new Family(RoutineFunctions.class, all));
        DomainFunctions.define(new Family(DomainFunctions.class, all));
        EnumFunctions.define(new Family(EnumFunctions.class, all));
        RowFunctions.define(new Family(RowFunctions.class, all));
        RangeFunctions.define(new Family(RangeFunctions.class, all));
        ArrayFunctions.define(new Family(ArrayFunctions.class, all));
        ArrayAssignments.define(new Family(ArrayAssignments.class, all));
        QuantifiedFunctions.define(new Family(QuantifiedFunctions.class, all));
        JsonAccess.define(new Family(JsonAccess.class, all));
        JsonbFunctions.define(new Family(JsonbFunctions.class, all));
        JsonPathFunctions.define(new Family(JsonPathFunctions.class, all));
        JsonbAssignments.define(new Family(JsonbAssignments.class, all));
        JsonConstructors.define(new Family(JsonConstructors.class, all));
        JsonLayout.define(new Family(JsonLayout.class, all));
        JsonExpansion.define(new Family(JsonExpansion.class, all));
        StringFunctions.define(new Family(StringFunctions.class, all));
        FormatFunctions.define(new Family(FormatFunctions.class, all));
        BinaryFunctions.define(new Family(BinaryFunctions.class, all));
        RegexFunctions.define(new Family(RegexFunctions.class, all));
        RegexSearches.define(new Family(RegexSearches.class, all));
        MathFunctions.define(new Family(MathFunctions.class, all));
        NumericPowers.define(new Family(NumericPowers.class, all));
        HyperbolicFunctions.define(new Family(HyperbolicFunctions.class, all));
        DegreeFunctions.define(new Family(DegreeFunctions.class, all));
        DivisorFunctions.define(new Family(DivisorFunctions.class, all));
        BucketFunctions.define(new Family(BucketFunctions.class, all));
        ByteStringFunctions.define(new Family(ByteStringFunctions.class, all));
        TimeFields.define(new Family(TimeFields.class, all));
        CalendarFunctions.define(new Family(CalendarFunctions.class, all));
        IntervalFunctions.define(new Family(IntervalFunctions.class, all));
        DateTemplates.define(new Family(DateTemplates.class, all));
        DateTemplateReader.define(new Family(DateTemplateReader.class, all));
        NumberTemplates.define(new Family(NumberTemplates.class, all));
        NumberTemplateReader.define(new Family(NumberTemplateReader.class, all));
        NetworkFunctions.define(new Family(NetworkFunctions.class, all));
        ExtensionFunctions.define(new Family(ExtensionFunctions.class, all));
        BitFunctions.define(new Family(BitFunctions.class, all));
        TextSearchFunctions.define(new Family(TextSearchFunctions.class, all));
        return all;
    }

    /**
     * Parses a declaration, which reads {@code name(type,type...) result}. Several output columns
     * are {@code (name type,name type)}.
     */
    static SqlFunction declare(
            String declaration, SqlFunction.Volatility volatility, SqlFunction.Body body) {
        int open = declaration.indexOf('(');
        int close = declaration.indexOf(')');
        String list = declaration.substring(open + 1, close);
        List<SqlType> parameters = new ArrayList<>();
        for (String name :
                list.isEmpty() ? new String[0] : list.replace("...", "").split(",", -1)) {
            parameters.add(type(name));
        }
        return new SqlFunction(
                declaration.substring(0, close + 1),
                declaration.substring(0, open),
                List.copyOf(parameters),
                list.endsWith("..."),
                type(declaration.substring(close + 2)),
                volatility,
                body);
    }

    private static SqlType type(String name) {
        if (name.startsWith("(")) {
            List<Composite.Field> columns = new ArrayList<>();
            for (String column : name.substring(1, name.length() - 1).split(",", -1)) {
                int space = column.indexOf(' ');
                columns.add(
                        new Composite.Field(
                                column.substring(0, space), type(column.substring(space + 1))));
            }
            return SqlType.of(new Composite(null, List.copyOf(columns)));
        }
        if (name.endsWith("[]")) {
            return SqlType.arrayOf(type(name.substring(0, name.length() - 2)));
        }
        return name.equals("any")
                ? SqlType.UNKNOWN
                : SqlType.of(Objects.requireNonNull(TypeKind.ofShortName(name), name));
    }

    /** Adds to {@code all} the functions whose methods are those of one class. */
    record Family(Class<?> owner, List<SqlFunction> all) {
        void immutable(String declaration, String method) {
            add(declaration, method, SqlFunction.Volatility.IMMUTABLE);
        }

        void stable(String declaration, String method) {
            add(declaration, method, SqlFunction.Volatility.STABLE);
        }

        void volatileFunction(String declaration, String method) {
            add(declaration, method, SqlFunction.Volatility.VOLATILE);
        }

        private void add(String declaration, String method, SqlFunction.Volatility volatility) {
            all.add(declare(declaration, volatility, new JavaMethod(owner, method)));
        }
    }

    /** Whether a function is one of these, rather than one that a schema defines. */
    public static boolean includes(SqlFunction function) {
        return function.body() instanceof JavaMethod;
    }

    /**
     * Whether the binder alone may call it: it stands for a piece of syntax, and trusts its
     * arguments' types.
     */
    public static boolean isSyntax(SqlFunction function) {
        return switch (function.name()) {
            case "ARRAY",
                    "CTID",
                    "DEFAULT OF DOMAIN",
                    "FIELD OF",
                    "IS VALID INPUT",
                    "ROW",
                    "ZONE IN SESSION",
                    "JSONB WITH" ->
                    true;
            default -> false;
        };
    }
}
