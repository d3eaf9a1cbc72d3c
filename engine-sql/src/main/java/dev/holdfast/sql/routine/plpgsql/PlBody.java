package dev.holdfast.sql.routine.plpgsql;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.RoutineType;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.context.TriggerCall;
import dev.holdfast.exec.context.setting.Settings;
import dev.holdfast.sql.ast.DeclaredType;
import dev.holdfast.sql.ast.PlSyntax;
import dev.holdfast.sql.ast.VariableNames;
import dev.holdfast.sql.bind.expr.DeclaredTypes;
import dev.holdfast.sql.parse.PlBlockParser;
import dev.holdfast.sql.routine.frame.CompiledBody;
import dev.holdfast.sql.routine.frame.Fragment;
import dev.holdfast.sql.routine.frame.FragmentBinder;
import dev.holdfast.sql.routine.frame.Frame;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A body in PL/pgSQL. After the parameters, its frame has FOUND, then for a trigger NEW, OLD and
 * the TG_ variables, and then what it declares.
 */
public final class PlBody implements CompiledBody {
    private static final List<String> TRIGGER_VARIABLES =
            List.of(
                    "new",
                    "old",
                    "tg_name",
                    "tg_when",
                    "tg_level",
                    "tg_op",
                    "tg_relid",
                    "tg_relname",
                    "tg_table_name",
                    "tg_table_schema",
                    "tg_nargs",
                    "tg_argv");
    private static final SqlType TEXT_ARRAY = SqlType.arrayOf(SqlType.TEXT);

    final RoutineDef routine;
    final PlSyntax.Program program;
    final int foundSlot;
    private final int firstDeclared;
    private final Fragment[] fragments;

    /** The types of the declared variables that depend only on these two. */
    private final @Nullable SqlType[] declaredTypes;

    private @Nullable Catalog typesCatalog;
    private @Nullable Settings typesSettings;

    public PlBody(RoutineDef routine, String text) {
        this.routine = routine;
        this.foundSlot = routine.parameters().size();
        VariableNames names = CompiledBody.parameterNames(routine).with("found", foundSlot);
        int slot = foundSlot + 1;
        for (String name :
                routine.returns(RoutineType.Pseudo.TRIGGER)
                        ? TRIGGER_VARIABLES
                        : routine.result().isPolymorphic() ? List.of("$0") : List.<String>of()) {
            names = names.with(name, slot++);
        }
        this.firstDeclared = slot;
        this.program = PlBlockParser.parse(text, routine, names, firstDeclared);
        this.fragments =
                program.fragments().stream()
                        .map(
                                sql ->
                                        new Fragment(
                                                sql.text(),
                                                sql.names(),
                                                program.preference(),
                                                null))
                        .toArray(Fragment[]::new);
        this.declaredTypes = new SqlType[program.variables().size()];
    }

    public PlSyntax.Program program() {
        return program;
    }

    @Override
    public int slots() {
        return firstDeclared + declaredTypes.length;
    }

    @Override
    public @Nullable Object run(Frame frame, SqlType result) {
        frame.values[foundSlot] = false;
        frame.types[foundSlot] = SqlType.BOOLEAN;
        if (routine.result().isPolymorphic()) {
            frame.types[foundSlot + 1] = result;
        }
        return new PlInterpreter(this, frame, result).run();
    }

    /**
     * Runs a trigger function. {@code rowType} is that of the trigger's table, and of the row that
     * it returns.
     */
    public @Nullable RowValue fire(
            Frame frame,
            TriggerCall trigger,
            SqlType rowType,
            @Nullable RowValue oldRow,
            @Nullable RowValue newRow) {
        TableDef table = trigger.table();
        frame.setTrigger(trigger);
        int slot = set(frame, foundSlot + 1, rowType, newRow);
        slot = set(frame, slot, rowType, oldRow);
        slot = set(frame, slot, SqlType.TEXT, trigger.name());
        slot = set(frame, slot, SqlType.TEXT, trigger.when());
        slot = set(frame, slot, SqlType.TEXT, trigger.level());
        slot = set(frame, slot, SqlType.TEXT, trigger.operation());
        slot = set(frame, slot, SqlType.INTEGER, table.namedOid());
        slot = set(frame, slot, SqlType.TEXT, table.name());
        slot = set(frame, slot, SqlType.TEXT, table.name());
        slot = set(frame, slot, SqlType.TEXT, table.qualifiedName().schema());
        slot = set(frame, slot, SqlType.INTEGER, trigger.arguments().size());
        set(frame, slot, TEXT_ARRAY, trigger.arguments().isEmpty() ? null : trigger.arguments());
        return (RowValue) run(frame, rowType);
    }

    @Override
    public @Nullable Fragment onlyQuery() {
        List<PlSyntax> body = program.block().body();
        return program.variables().isEmpty()
                        && body.size() == 1
                        && body.get(0) instanceof PlSyntax.Return only
                        && only.value() != null
                ? fragment(only.value())
                : null;
    }

    Fragment fragment(PlSyntax.Sql sql) {
        return fragments[sql.id()];
    }

    /** The declaration of a slot, unless the caller supplies it. */
    PlSyntax.@Nullable Variable variable(int slot) {
        return slot < firstDeclared ? null : program.variables().get(slot - firstDeclared);
    }

    String nameOf(int slot) {
        PlSyntax.Variable variable = variable(slot);
        return variable != null
                ? variable.name()
                : slot < foundSlot
                        ? routine.parameters().get(slot).name()
                        : slot == foundSlot + 1 ? "new" : "old";
    }

    /** Whether the slot takes on the type of each row that it is given. */
    boolean isRecord(int slot) {
        PlSyntax.Variable variable = variable(slot);
        return variable != null
                ? variable.type() instanceof DeclaredType.Named named
                        && named.name().name().name().equals("record")
                : slot < foundSlot
                        && routine.parameters().get(slot).type().pseudo()
                                == RoutineType.Pseudo.RECORD;
    }

    SqlType typeOf(PlSyntax.Variable variable, Frame frame) {
        if (variable.type() instanceof DeclaredType.TypeOf of) {
            VariableNames.Match match =
                    variable.names()
                            .find(
                                    of.path(),
                                    slot ->
                                            frame.types[slot] != null
                                                    && frame.types[slot].isRecord());
            if (match != null) {
                SqlType type = frame.types[match.slot()];
                for (int i = match.parts(); i < of.path().size(); i++) {
                    type =
                            type.fieldType(
                                    FragmentBinder.field(
                                            type, of.path().get(i - 1), of.path().get(i)));
                }
                return DeclaredTypes.arrayIf(of.array(), type);
            }
        }
        if (typesCatalog != frame.catalog() || !frame.runner.settings().equals(typesSettings)) {
            Arrays.fill(declaredTypes, null);
            typesCatalog = frame.catalog();
            typesSettings = frame.runner.settings();
        }
        SqlType type = declaredTypes[variable.slot() - firstDeclared];
        if (type == null) {
            type = DeclaredTypes.resolve(variable.type(), frame.binding());
            declaredTypes[variable.slot() - firstDeclared] = type;
        }
        return type;
    }

    private static int set(Frame frame, int slot, SqlType type, @Nullable Object value) {
        frame.types[slot] = type;
        frame.values[slot] = value;
        return slot + 1;
    }
}
