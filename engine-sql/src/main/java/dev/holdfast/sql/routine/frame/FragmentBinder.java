package dev.holdfast.sql.routine.frame;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.expr.function.RowFunctions;
import dev.holdfast.sql.ast.PlSyntax;
import dev.holdfast.sql.ast.VariableNames;
import dev.holdfast.sql.bind.scope.Variables;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns the variables in one piece of a routine's SQL into parameters, as it is bound. */
public final class FragmentBinder implements Variables {
    private final VariableNames names;
    private final PlSyntax.Preference preference;
    private final SqlType[] types;
    private final List<VariableReads.Read> reads = new ArrayList<>();

    public FragmentBinder(VariableNames names, PlSyntax.Preference preference, SqlType[] types) {
        this.names = names;
        this.preference = preference;
        this.types = types;
    }

    public static SqlException unassigned(String record) {
        return SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE
                .error("record \"" + record + "\" is not assigned yet")
                .withDetail("The tuple structure of a not-yet-assigned record is indeterminate.");
    }

    /** The position of a field in a variable's type. */
    public static int field(SqlType type, String variable, String field) {
        Composite fields = type.composite();
        if (fields == null) {
            throw type.isRecord()
                    ? unassigned(variable)
                    : SqlState.DATATYPE_MISMATCH.error(
                            "\"" + variable + "\" is not of a composite type");
        }
        int position = fields.indexOf(field);
        if (position < 0) {
            throw SqlState.UNDEFINED_COLUMN.error(
                    "record \"" + variable + "\" has no field \"" + field + "\"");
        }
        return position;
    }

    public VariableReads reads() {
        return new VariableReads(reads);
    }

    @Override
    public boolean declares(List<String> name) {
        return match(name) != null;
    }

    @Override
    public Expr value(List<String> name) {
        VariableNames.Match match = Objects.requireNonNull(match(name));
        SqlType type = types[match.slot()];
        int field =
                match.parts() == name.size()
                        ? -1
                        : field(type, name.get(match.parts() - 1), name.get(match.parts()));
        VariableReads.Read read = new VariableReads.Read(match.slot(), field, type);
        if (!reads.contains(read)) {
            reads.add(read);
        }
        SqlType own = (field < 0 ? type : type.fieldType(field)).unbounded();
        Expr value =
                new Expr.Parameter(
                        reads.indexOf(read), own.equals(SqlType.UNKNOWN) ? SqlType.TEXT : own);
        for (int i = match.parts() + 1; i < name.size(); i++) {
            value = RowFunctions.field(value, field(value.type(), name.get(i - 1), name.get(i)));
        }
        return value;
    }

    @Override
    public PlSyntax.Preference preference() {
        return preference;
    }

    private VariableNames.@Nullable Match match(List<String> name) {
        return names.find(name, slot -> types[slot] != null && types[slot].isRecord());
    }
}
