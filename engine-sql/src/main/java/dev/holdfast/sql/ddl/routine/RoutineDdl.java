package dev.holdfast.sql.ddl.routine;

import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.RoutineOptions;
import dev.holdfast.catalog.schema.RoutineType;
import dev.holdfast.catalog.text.TriggerText;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.context.setting.Setting;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.DependencyDropper;
import dev.holdfast.exec.ddl.RoutineEditor;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.RoutineSyntax;
import dev.holdfast.sql.bind.expr.DeclaredTypes;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.routine.BodyValidator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs one statement of {@link RoutineSyntax}. */
public record RoutineDdl(BindContext binding, DdlContext context) {
    public Result run(RoutineSyntax syntax) {
        if (syntax instanceof RoutineSyntax.Create create) {
            create(create);
            return Result.of("CREATE " + create.kind());
        } else if (syntax instanceof RoutineSyntax.CreateAggregate create) {
            new RoutineEditor(context)
                    .put(
                            identified(
                                    new RoutineBuilder(binding).aggregate(create),
                                    create.orReplace()));
            return Result.of("CREATE AGGREGATE");
        } else if (syntax instanceof RoutineSyntax.Alter alter) {
            RoutineDef routine = require(alter.kind(), alter.routine());
            if (routine.kind() == RoutineDef.Kind.AGGREGATE) {
                throw SqlState.WRONG_OBJECT_TYPE.error(
                        "\"" + routine.name() + "\" is an aggregate function");
            }
            new RoutineEditor(context)
                    .put(
                            routine.withOptions(
                                    new RoutineBuilder(binding).options(routine, alter.options())));
            return Result.of("ALTER " + word(alter.kind()));
        } else if (syntax instanceof RoutineSyntax.Move move) {
            RoutineDef routine = require(move.kind(), move.routine());
            QualifiedName old = routine.qualifiedName();
            new RoutineEditor(context)
                    .put(
                            routine.withName(
                                    move.newName() != null
                                            ? old.sibling(move.newName())
                                            : binding.nameToCreate(
                                                    new Name(move.newSchema(), old.name()))));
            return Result.of("ALTER " + word(move.kind()));
        }
        RoutineSyntax.Drop drop = (RoutineSyntax.Drop) syntax;
        drop(drop);
        return Result.of("DROP " + word(drop.kind()));
    }

    private void create(RoutineSyntax.Create create) {
        // A dump has this in the place of a function that the program registers.
        if (create.body().equals(TriggerText.STAND_IN_BODY)) {
            return;
        }
        RoutineDef routine =
                identified(new RoutineBuilder(binding).routine(create), create.orReplace());
        if (create.standard()) {
            new RoutineEditor(context)
                    .put(routine.withBody(BodyValidator.standard(routine, create.body(), binding)));
            return;
        }
        if (Setting.CHECK_FUNCTION_BODIES.in(binding.settings().texts()).equals("on")) {
            BindContext inside =
                    binding.over(
                            binding.catalog().with(Map.of(routine.oid(), Optional.of(routine))));
            for (RoutineOptions.Setting setting : routine.options().settings()) {
                inside =
                        setting.name().equals("search_path")
                                ? inside.searching(
                                        binding.settings()
                                                .with(setting.name(), setting.value())
                                                .searchPath())
                                : inside;
            }
            BodyValidator.check(routine, (RoutineBody.Quoted) routine.body(), inside);
        }
        new RoutineEditor(context).put(routine);
    }

    /** The draft with a new OID, or with that of the routine which it replaces. */
    private RoutineDef identified(RoutineDef draft, boolean orReplace) {
        RoutineDef old =
                (RoutineDef)
                        binding.catalog()
                                .find(Definition.NameSpace.ROUTINE, draft.claimedNames().get(0));
        if (old != null && !orReplace) {
            throw SqlState.DUPLICATE_FUNCTION.error(
                    "function \"" + draft.name() + "\" already exists with same argument types");
        }
        if (old != null) {
            requireSameCalls(old, draft);
        }
        return new RoutineDef(
                old != null ? old.oid() : context.nextOid(),
                draft.qualifiedName(),
                draft.kind(),
                draft.parameters(),
                draft.result(),
                draft.returnsSet(),
                draft.options(),
                draft.body());
    }

    /** Calls that were bound to the old version must hold for the new. */
    private static void requireSameCalls(RoutineDef old, RoutineDef routine) {
        if (old.kind() != routine.kind()) {
            throw SqlState.WRONG_OBJECT_TYPE
                    .error("cannot change routine kind")
                    .withDetail("\"" + old.name() + "\" is a " + old.kind().word() + ".");
        }
        String hint = "Use DROP " + old.kind() + " " + old.signature() + " first.";
        if (old.result().oid() != routine.result().oid()
                || old.returnsSet() != routine.returnsSet()
                || !resultColumns(old).equals(resultColumns(routine))) {
            throw RoutineBuilder.invalid("cannot change return type of existing function")
                    .withHint(hint);
        }
        for (int i = 0; i < old.inputs().size(); i++) {
            RoutineDef.Parameter before = old.inputs().get(i);
            RoutineDef.Parameter after = routine.inputs().get(i);
            if (!before.name().isEmpty() && !before.name().equals(after.name())) {
                throw RoutineBuilder.invalid(
                                "cannot change name of input parameter \"" + before.name() + "\"")
                        .withHint(hint);
            }
            if (before.defaultValue() != null && after.defaultValue() == null) {
                throw RoutineBuilder.invalid(
                                "cannot remove parameter defaults from existing function")
                        .withHint(hint);
            }
        }
    }

    private static List<String> resultColumns(RoutineDef routine) {
        return routine.returnsOutputs()
                ? routine.outputs().stream()
                        .map(output -> output.name() + " " + output.type().oid())
                        .toList()
                : List.of();
    }

    private void drop(RoutineSyntax.Drop drop) {
        Set<Part> targets = new LinkedHashSet<>();
        for (RoutineSyntax.Signature signature : drop.routines()) {
            try {
                RoutineDef routine = require(drop.kind(), signature);
                if (routine.kind() == RoutineDef.Kind.AGGREGATE
                        && drop.kind() == RoutineDef.Kind.FUNCTION) {
                    throw SqlState.WRONG_OBJECT_TYPE
                            .error("\"" + routine.name() + "\" is an aggregate function")
                            .withHint("Use DROP AGGREGATE to drop aggregate functions.");
                }
                targets.add(Part.whole(routine.oid()));
            } catch (SqlException e) {
                binding.skipOrThrow(
                        drop.ifExists()
                                && (e.state() == SqlState.UNDEFINED_FUNCTION
                                        || e.state() == SqlState.UNDEFINED_OBJECT),
                        e);
            }
        }
        DependencyDropper.drop(context, List.copyOf(targets), drop.cascade(), binding::notice);
    }

    /** FUNCTION also names an aggregate. */
    public RoutineDef require(RoutineDef.@Nullable Kind kind, RoutineSyntax.Signature signature) {
        String word = kind == null ? "routine" : kind.word();
        Predicate<RoutineDef> ofKind =
                routine ->
                        kind == null
                                || routine.kind() == kind
                                || (kind == RoutineDef.Kind.FUNCTION
                                        && routine.kind() == RoutineDef.Kind.AGGREGATE);
        List<RoutineDef> named = binding.routinesNamed(signature.name());
        if (signature.parameters() == null) {
            List<RoutineDef> found = named.stream().filter(ofKind).toList();
            if (found.isEmpty()) {
                throw SqlState.UNDEFINED_FUNCTION.error(
                        "could not find a " + word + " named \"" + signature.name() + "\"");
            }
            if (found.stream().map(RoutineDef::inputOids).distinct().count() > 1) {
                throw SqlState.AMBIGUOUS_FUNCTION
                        .error(word + " name \"" + signature.name() + "\" is not unique")
                        .withHint(
                                "Specify the argument list to select the "
                                        + word
                                        + " unambiguously.");
            }
            return found.get(0);
        }
        List<RoutineType> types = DeclaredTypes.ofInputs(signature.parameters(), binding);
        List<Integer> oids = types.stream().map(RoutineType::oid).toList();
        String text =
                types.stream()
                        .map(RoutineType::toString)
                        .collect(Collectors.joining(", ", signature.name() + "(", ")"));
        RoutineDef routine =
                named.stream()
                        .filter(
                                each ->
                                        each.inputOids().equals(oids)
                                                || each.arguments().stream()
                                                        .map(parameter -> parameter.type().oid())
                                                        .toList()
                                                        .equals(oids))
                        .findFirst()
                        .orElseThrow(
                                () ->
                                        SqlState.UNDEFINED_FUNCTION.error(
                                                word + " " + text + " does not exist"));
        if (!ofKind.test(routine)) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    text + " is not " + (kind == RoutineDef.Kind.AGGREGATE ? "an " : "a ") + word);
        }
        return routine;
    }

    private static String word(RoutineDef.@Nullable Kind kind) {
        return kind == null ? "ROUTINE" : kind.name();
    }
}
