package dev.holdfast.sql.datapackage;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.detect.LooseNames;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.sql.ast.AlterAction;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.session.Argument;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlSession;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The table of one resource. Each rule is added by itself, so that one that fails leaves the rest.
 */
final class ResourceTable {
    final Name name;

    private final Descriptor schema;
    private final SqlSession session;
    private final Consumer<String> unchecked;
    private final List<FieldRules> fields = new ArrayList<>();
    private final Set<String> ruleNames = new HashSet<>();
    private final Set<Set<String>> keys = new HashSet<>();

    /** Creates it, with all rules but its foreign keys. */
    ResourceTable(
            String resource, Descriptor schema, SqlSession session, Consumer<String> unchecked) {
        this.name = new Name(null, LooseNames.identifier(resource));
        this.schema = schema;
        this.session = session;
        this.unchecked = unchecked;
        List<List<String>> uniqueKeys =
                schema.list("uniqueKeys").stream()
                        .map(
                                key ->
                                        new Descriptor(
                                                        schema.place(),
                                                        Collections.singletonMap("uniqueKeys", key))
                                                .texts("uniqueKeys"))
                        .toList();
        Set<String> inKeys = new HashSet<>(schema.texts("primaryKey"));
        uniqueKeys.forEach(inKeys::addAll);
        schema.objects("foreignKeys").forEach(key -> inKeys.addAll(key.texts("fields")));
        for (Descriptor field : schema.objects("fields")) {
            boolean exact =
                    inKeys.contains(field.text("name"))
                            || field.object("constraints").flag("unique", false);
            fields.add(
                    new FieldRules(
                            field, LooseNames.column(field.text("name")), typeOf(field, exact)));
        }
        if (fields.isEmpty()
                || columns().contains("")
                || Set.copyOf(columns()).size() < fields.size()) {
            throw new Untranslatable("its schema needs fields, each with a name of its own");
        }
        execute(
                new SchemaSyntax.CreateTable(
                        name,
                        false,
                        fields.stream()
                                .map(
                                        field ->
                                                new SchemaSyntax.ColumnSyntax(
                                                        field.column(),
                                                        field.type().sql(),
                                                        null,
                                                        ColumnDef.Identity.NONE,
                                                        null,
                                                        null))
                                .toList(),
                        List.of()));
        if (!schema.list("primaryKey").isEmpty()) {
            addKey("primaryKey", schema.texts("primaryKey"), true);
        }
        uniqueKeys.forEach(key -> addKey("the unique key " + key, key, false));
        fields.forEach(this::addRules);
    }

    private FieldType typeOf(Descriptor field, boolean exact) {
        try {
            return FieldType.of(field, exact);
        } catch (Untranslatable e) {
            unchecked.accept(
                    "the type and bounds of field \""
                            + field.text("name")
                            + "\": "
                            + e.getMessage());
            return FieldType.UNKNOWN;
        }
    }

    private void addRules(FieldRules rules) {
        Descriptor constraints = rules.field().object("constraints");
        String of = " of field \"" + rules.column() + "\"";
        addCheck(rules, "format", rules::format);
        if (rules.field().text("type", "").equals("geojson")) {
            unchecked.accept("the geometry" + of + ": it is only checked to be a JSON object");
        }
        if (rules.field().has("categories")) {
            addCheck(rules, "categories", rules::categories);
        }
        for (Object key : constraints.properties().keySet()) {
            String kind = String.valueOf(key);
            if (kind.equals("required") && constraints.flag(kind, false)) {
                add(kind + of, null, () -> new ConstraintSyntax.NotNull(rules.column()));
            } else if (kind.equals("unique") && constraints.flag(kind, false)) {
                addKey(kind + of, List.of(rules.column()), false);
            } else if (!kind.matches("required|unique")
                    && constraints.has(kind)
                    && !(kind.matches(".*imum") && rules.type().equals(FieldType.UNKNOWN))) {
                addCheck(rules, kind, () -> rules.constraint(kind));
            }
        }
    }

    /** Adds the foreign keys. {@code parents} has the resources whose rows are read. */
    void addReferences(Map<String, ResourceTable> parents) {
        for (Descriptor key : schema.objects("foreignKeys")) {
            Descriptor reference = key.object("reference");
            String resource = reference.text("resource", "");
            ResourceTable parent =
                    resource.isEmpty() || (resource.equals("self") && !parents.containsKey("self"))
                            ? this
                            : parents.get(resource);
            add(
                    "the foreign key " + key.texts("fields"),
                    null,
                    () -> {
                        if (parent == null
                                || reference.has("package")
                                || reference.has("datapackage")) {
                            throw new Untranslatable(
                                    "the rows of \"" + resource + "\" are not read");
                        }
                        return new ConstraintSyntax.ForeignKey(
                                columnsOf(key.texts("fields")),
                                parent.name,
                                columnsOf(reference.texts("fields")),
                                false,
                                ConstraintSyntax.Action.NONE,
                                ConstraintSyntax.Action.NONE,
                                false);
                    });
        }
    }

    List<String> columns() {
        return fields.stream().map(FieldRules::column).toList();
    }

    /** How each column's values are written in a file of this dialect. */
    Map<String, FormOptions.Notation> notations(Descriptor dialect) {
        Map<String, FormOptions.Notation> notations = new HashMap<>();
        boolean skipsSpace = dialect.flag("skipInitialSpace", false);
        for (FieldRules rules : fields) {
            Descriptor owner = rules.field().has("missingValues") ? rules.field() : schema;
            Set<String> missing =
                    new HashSet<>(
                            owner.has("missingValues")
                                    ? owner.texts("missingValues")
                                    : List.of(""));
            missing.addAll(dialect.texts("nullSequence"));
            boolean isText = rules.type().sql().equals(FieldType.TEXT.sql());
            boolean plain =
                    rules.type().plain()
                            && !(isText && skipsSpace)
                            && missing.stream()
                                    .noneMatch(
                                            text ->
                                                    isText
                                                            ? !text.isEmpty()
                                                            : text.chars()
                                                                    .anyMatch(Character::isDigit));
            notations.put(
                    rules.column(),
                    new FormOptions.Notation(missing, rules.type().reading(), plain, skipsSpace));
        }
        return notations;
    }

    private static List<String> columnsOf(List<String> fieldNames) {
        return fieldNames.stream().map(LooseNames::column).toList();
    }

    private void addKey(String what, List<String> key, boolean primary) {
        if (keys.add(Set.copyOf(key))) {
            add(what, null, () -> ConstraintSyntax.Key.on(columnsOf(key), primary));
        }
    }

    private void addCheck(FieldRules rules, String kind, Supplier<@Nullable Syntax> condition) {
        String ruleName =
                Names.generate(
                        name.name(),
                        rules.column(),
                        kind.matches("\\w{1,20}") ? kind : "check",
                        taken -> !ruleNames.add(taken));
        add(
                kind + " of field \"" + rules.column() + "\"",
                ruleName,
                () -> {
                    Syntax made = condition.get();
                    if (made instanceof Syntax.Operation match
                            && match.symbol().equals("~")
                            && match.operands().get(1) instanceof Syntax.Untyped pattern) {
                        requireValid(pattern);
                    }
                    return made == null ? null : new ConstraintSyntax.Check(made);
                });
    }

    private void add(
            String what,
            @Nullable String ruleName,
            Supplier<ConstraintSyntax.@Nullable Body> rule) {
        try {
            ConstraintSyntax.Body body = rule.get();
            if (body != null) {
                execute(
                        SchemaSyntax.AlterTable.of(
                                name,
                                List.of(
                                        new AlterAction.AddConstraint(
                                                new ConstraintSyntax(
                                                        ruleName,
                                                        body,
                                                        ConstraintDef.Timing.NOT_DEFERRABLE,
                                                        false,
                                                        true)))));
            }
        } catch (Untranslatable | SqlException e) {
            if (e instanceof SqlException error && error.state() == SqlState.QUERY_CANCELED) {
                throw error;
            }
            unchecked.accept(what + ": " + e.getMessage());
        }
    }

    /**
     * A pattern is compiled when it first meets a value, which would be in the middle of the check.
     */
    private void requireValid(Syntax.Untyped pattern) {
        Cursor rows =
                Objects.requireNonNull(
                        session.execute(
                                        Prepared.parse("SELECT ''::text ~ $1", false).get(0),
                                        List.of(Argument.of(pattern.text())))
                                .rows());
        try {
            session.fetch(rows);
        } finally {
            session.close(rows);
        }
    }

    private void execute(Statement statement) {
        session.execute(Prepared.of(statement), List.of());
    }
}
