package dev.holdfast.sql.dump;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Dependency;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.EnumCast;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TableForm;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.schema.TypeDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.system.TypeRefresh;
import dev.holdfast.catalog.text.PartitionText;
import dev.holdfast.catalog.text.RelationLabels;
import dev.holdfast.catalog.text.RoutineText;
import dev.holdfast.catalog.text.TableText;
import dev.holdfast.catalog.text.TriggerText;
import dev.holdfast.catalog.text.TypeText;
import dev.holdfast.core.type.TypeKind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The statements that rebuild a catalog, in an order that loading them keeps. */
record CatalogScript(Catalog catalog) {
    static CatalogScript of(Catalog catalog) {
        Map<Integer, Optional<Definition>> spelledOut = new HashMap<>();
        for (Definition definition : new CatalogScript(catalog).own(Definition.class)) {
            spelledOut.put(
                    definition.oid(), Optional.of(TypeRefresh.withFullNames(definition, catalog)));
        }
        return new CatalogScript(catalog.with(spelledOut));
    }

    /** What users made, without temporary objects, in the order of its creation. */
    <T extends Definition> List<T> own(Class<T> kind) {
        return catalog.all(kind).stream()
                .filter(
                        definition ->
                                !definition.qualifiedName().isSystem()
                                        && !SchemaDef.isTemporary(definition))
                .toList();
    }

    /** The tables and partitions that users made, each after its parent. */
    List<TableDef> tables() {
        PartitionTree tree = new PartitionTree(catalog);
        return storingTables().stream()
                .flatMap(root -> tree.from(root).stream())
                .map(TableDef::declared)
                .toList();
    }

    /**
     * The tables whose rows are dumped. A partitioned table's are routed again when they are
     * loaded.
     */
    List<TableDef> storingTables() {
        return own(TableDef.class).stream()
                .filter(table -> !table.isPartition() && table.form().query() == null)
                .toList();
    }

    List<String> beforeRows() {
        List<String> script = new ArrayList<>(neededByPostgres());
        if (!own(RoutineDef.class).isEmpty()) {
            // A quoted body may name what comes later.
            script.add("SET LOCAL check_function_bodies = off");
        }
        own(SchemaDef.class).stream()
                .filter(schema -> !schema.name().equals(QualifiedName.PUBLIC))
                .forEach(schema -> script.add("CREATE SCHEMA " + Names.quote(schema.name())));
        List<SequenceDef> sequences =
                own(SequenceDef.class).stream()
                        .filter(sequence -> !catalog.isIdentity(sequence))
                        .toList();
        for (SequenceDef sequence : sequences) {
            String type = " AS " + sequence.range().type() + " ";
            script.add("CREATE SEQUENCE " + name(sequence) + type + options(sequence.range()));
        }
        Set<Integer> written = new HashSet<>();
        own(TypeDef.class).forEach(type -> addType(type, written, script));
        tables().forEach(table -> addTable(table, written, script));
        for (TableDef table : tables()) {
            TableForm.Parent parent = table.form().parent();
            if (parent != null) {
                script.add(
                        alter(catalog.table(parent.oid()))
                                + "ATTACH PARTITION "
                                + name(table)
                                + " "
                                + PartitionText.bound(parent.bound()));
            }
        }
        own(RoutineDef.class).stream()
                .filter(routine -> !followsViews(routine))
                .forEach(routine -> addRoutine(routine, written, script));
        for (SequenceDef sequence : sequences) {
            SequenceDef.Owner owner = sequence.owner();
            if (owner != null) {
                TableDef table = catalog.table(owner.tableOid());
                script.add(
                        "ALTER SEQUENCE "
                                + name(sequence)
                                + " OWNED BY "
                                + name(table)
                                + "."
                                + Names.quote(table.column(owner.column()).name()));
            }
        }
        addLateDefaults(false, script);
        return script;
    }

    /**
     * Up to the views. An {@code uncomputable} index would fail on the rows, and is written as a
     * comment.
     */
    List<String> afterRows(Predicate<IndexDef> uncomputable) {
        List<String> script = new ArrayList<>();
        script.addAll(new RuleScript(this).rules(false, uncomputable));
        Set<Integer> written = new HashSet<>();
        catalog.definitions().stream()
                .filter(each -> !followsViews(each))
                .forEach(each -> written.add(each.oid()));
        own(Definition.class).forEach(definition -> addView(definition, written, script));
        own(RoutineDef.class).forEach(routine -> addRoutine(routine, written, script));
        return script;
    }

    /** Whether its values may name views and indexes, so that its rows must wait for those. */
    static boolean holdsRelations(TableDef table) {
        return table.writableColumns().stream()
                .anyMatch(column -> RelationLabels.isRegclass(column.type()));
    }

    /** What needs every relation and every row to be there. */
    List<String> last(Predicate<IndexDef> uncomputable, boolean withRows) {
        List<String> script = new ArrayList<>();
        own(DomainDef.class).forEach(domain -> script.addAll(TypeText.afterRows(domain, catalog)));
        addLateDefaults(true, script);
        script.addAll(new RuleScript(this).rules(true, uncomputable));
        Set<Integer> refreshed = new HashSet<>();
        if (withRows) {
            own(Definition.class).forEach(definition -> addRefresh(definition, refreshed, script));
        }
        script.addAll(new RuleScript(this).triggers());
        catalog.assertions()
                .forEach(
                        assertion ->
                                script.addAll(
                                        new ViewScript(catalog, assertion.source())
                                                .statements(assertion)));
        return script;
    }

    private void addLateDefaults(boolean last, List<String> script) {
        for (TableDef table : tables()) {
            for (ColumnDef column : table.columns()) {
                if (hasLateDefault(column)
                        && (RelationLabels.namesRelation(column.defaultValue())
                                        || callsAfterViews(column.defaultValue()))
                                == last) {
                    String alter = alterOnly(table) + "ALTER " + Names.quote(column.name());
                    script.add(alter + " SET " + text(table).valueClause(column));
                }
            }
        }
    }

    /** What is built in here, or comes from the program. */
    private List<String> neededByPostgres() {
        Set<String> statements = new TreeSet<>();
        for (Definition definition : own(Definition.class)) {
            if (TypeRefresh.mentions(definition, TypeKind.CITEXT, catalog)) {
                statements.add("CREATE EXTENSION IF NOT EXISTS citext");
            }
        }
        for (AnnotationDef extension : AnnotationDef.all(catalog, AnnotationDef.Kind.EXTENSION)) {
            statements.add("CREATE EXTENSION IF NOT EXISTS " + Names.quote(extension.label()));
        }
        for (TableDef table : tables()) {
            for (IndexDef index : table.indexes()) {
                String method =
                        index.unique() && index.isExclusion() ? "gist" : index.shape().method();
                if (Set.of("gist", "gin").contains(method)) {
                    statements.add("CREATE EXTENSION IF NOT EXISTS btree_" + method);
                }
                if (index.shape().terms().stream()
                        .anyMatch(term -> term.options().contains("_trgm_ops"))) {
                    statements.add("CREATE EXTENSION IF NOT EXISTS pg_trgm");
                }
            }
            for (ConstraintDef constraint : table.constraints()) {
                if (constraint.rule() instanceof TriggerRule trigger
                        && TriggerDef.of(catalog, table, constraint).callsJava()) {
                    statements.add(TriggerText.standIn(trigger.function()));
                }
            }
        }
        return List.copyOf(statements);
    }

    private String createTable(TableDef table) {
        return table.columns().stream()
                // A partition gets its parent's identity when it is attached.
                .map(
                        column ->
                                table.isPartition() && column.identity() != ColumnDef.Identity.NONE
                                        ? column.withDefault(null, ColumnDef.Identity.NONE)
                                        : column)
                .map(column -> "\n    " + column(table, column))
                .collect(
                        Collectors.joining(
                                ",",
                                "CREATE TABLE " + name(table) + " (",
                                table.isPartitioned()
                                        ? "\n) PARTITION BY " + PartitionText.key(catalog, table)
                                        : "\n)"));
    }

    private String column(TableDef table, ColumnDef column) {
        StringJoiner words =
                new StringJoiner(" ").add(Names.quote(column.name())).add(column.type().toString());
        String filling = text(table).valueClause(column);
        if (filling != null && !hasLateDefault(column)) {
            words.add(filling);
        }
        if (column.identity() != ColumnDef.Identity.NONE) {
            SequenceDef sequence =
                    (SequenceDef) catalog.get(Objects.requireNonNull(column.sequenceOid()));
            words.add("(SEQUENCE NAME " + name(sequence) + " " + options(sequence.range()) + ")");
        }
        ConstraintDef notNull = table.notNull(column.id());
        if (notNull != null && isInline(notNull)) {
            words.add("CONSTRAINT " + Names.quote(notNull.name()) + " NOT NULL");
        }
        return words.toString();
    }

    /** Whether the default names something that comes into being only with a table. */
    private boolean hasLateDefault(ColumnDef column) {
        return column.identity() == ColumnDef.Identity.NONE
                && column.defaultValue() != null
                && column.defaultValue().contains(this::namesTablePart);
    }

    private boolean namesTablePart(Expr node) {
        Integer oid = Dependency.sequenceOf(node);
        // A routine may read the table whose default it is.
        return RoutineReference.isCall(node)
                || RelationLabels.isRegclass(node.type())
                || (oid != null && catalog.isIdentity((SequenceDef) catalog.get(oid)));
    }

    static boolean isInline(ConstraintDef constraint) {
        return constraint.rule() instanceof Rule.NotNull && constraint.validated();
    }

    /** A domain that was altered may use types that are younger than it. */
    private void addType(TypeDef type, Set<Integer> written, List<String> script) {
        if (!written.add(type.oid())) {
            return;
        }
        for (Dependency dependency : type.dependencies()) {
            if (catalog.find(dependency.target().oid()) instanceof TypeDef needed
                    && !needed.qualifiedName().isSystem()) {
                addType(needed, written, script);
            } else if (catalog.find(dependency.target().oid()) instanceof TableDef table) {
                addTable(table, written, script);
            } else if (catalog.find(dependency.target().oid()) instanceof RoutineDef routine) {
                addRoutine(routine, written, script);
            }
        }
        script.add(TypeText.create(type, catalog));
        EnumCast.all(catalog).stream()
                .filter(cast -> cast.enumOid() == type.oid())
                .forEach(cast -> script.add(cast.toSql(catalog)));
    }

    /** A column may have the row type of a younger table. */
    private void addTable(TableDef table, Set<Integer> written, List<String> script) {
        if (table.isSystem() || !written.add(table.oid())) {
            return;
        }
        for (Dependency dependency : table.dependencies()) {
            Definition needed = catalog.find(dependency.target().oid());
            if (needed instanceof TypeDef type && !type.qualifiedName().isSystem()) {
                addType(type, written, script);
            } else if (needed instanceof TableDef other
                    && dependency.dependent().kind() != Part.Kind.CONSTRAINT) {
                addTable(other, written, script);
            }
        }
        table.columns()
                .forEach(
                        column ->
                                routinesIn(column.generation())
                                        .forEach(routine -> addRoutine(routine, written, script)));
        script.add(createTable(table));
    }

    private void addRoutine(RoutineDef routine, Set<Integer> written, List<String> script) {
        if (!written.add(routine.oid())) {
            return;
        }
        for (Dependency dependency : routine.dependencies()) {
            Definition needed = catalog.get(dependency.target().oid());
            if (needed instanceof RoutineDef called) {
                addRoutine(called, written, script);
            } else if (queryOf(needed) != null) {
                addView(needed, written, script);
            } else if (needed instanceof TableDef table) {
                addTable(table, written, script);
            } else if (needed instanceof TypeDef type && !type.qualifiedName().isSystem()) {
                addType(type, written, script);
            }
        }
        script.addAll(
                routine.body() instanceof RoutineBody.Standard standard
                        ? new ViewScript(catalog, standard.source()).statements(routine)
                        : List.of(new RoutineText(catalog, routine).create()));
    }

    /** Whether it is a view, or a routine that needs one or a primary key. */
    private boolean followsViews(Definition definition) {
        return followsViews(definition, new HashSet<>());
    }

    private boolean followsViews(Definition definition, Set<Integer> seen) {
        return queryOf(definition) != null
                || (definition instanceof RoutineDef
                        && seen.add(definition.oid())
                        && definition.dependencies().stream()
                                .anyMatch(
                                        need ->
                                                need.target().kind() == Part.Kind.CONSTRAINT
                                                        || followsViews(
                                                                catalog.get(need.target().oid()),
                                                                seen)));
    }

    boolean callsAfterViews(@Nullable Expr expr) {
        return routinesIn(expr).anyMatch(this::followsViews);
    }

    private Stream<RoutineDef> routinesIn(@Nullable Expr expr) {
        return Stream.ofNullable(expr)
                .flatMap(value -> Dependency.ofExpression(Part.whole(0), value).stream())
                .map(need -> catalog.find(need.target().oid()))
                .filter(RoutineDef.class::isInstance)
                .map(RoutineDef.class::cast);
    }

    /** A view that was replaced may read views that are younger than it. */
    private void addView(Definition definition, Set<Integer> written, List<String> script) {
        ViewDef view = queryOf(definition);
        if (view == null || !written.add(view.oid())) {
            return;
        }
        for (ViewDef.Input input : view.inputs()) {
            Definition needed = catalog.get(input.oid());
            if (needed instanceof RoutineDef routine) {
                addRoutine(routine, written, script);
            } else {
                addView(needed, written, script);
            }
        }
        if (definition instanceof TableDef table) {
            script.addAll(new ViewScript(catalog, view).materialized());
            table.indexes().stream()
                    .filter(index -> !new RuleScript(this).isOfAssertion(table, index))
                    .forEach(index -> script.add(text(table).index(index)));
        } else {
            script.addAll(new ViewScript(catalog, view).statements());
        }
    }

    /** A materialized view is filled after those that it reads. */
    private void addRefresh(Definition definition, Set<Integer> refreshed, List<String> script) {
        ViewDef view = queryOf(definition);
        if (view != null && refreshed.add(view.oid())) {
            view.inputs().forEach(input -> addRefresh(catalog.get(input.oid()), refreshed, script));
            if (definition instanceof TableDef table
                    && Objects.requireNonNull(table.form().query()).populated()) {
                script.add("REFRESH MATERIALIZED VIEW " + name(table));
            }
        }
    }

    private static @Nullable ViewDef queryOf(Definition definition) {
        if (definition instanceof TableDef table && table.form().query() != null) {
            return table.form().query().source().withName(table.qualifiedName());
        }
        return definition instanceof ViewDef view ? view : null;
    }

    private static String options(SequenceDef.Range range) {
        return "START WITH "
                + range.start()
                + " INCREMENT BY "
                + range.increment()
                + " MINVALUE "
                + range.min()
                + " MAXVALUE "
                + range.max()
                + (range.cycle() ? " CYCLE" : "");
    }

    TableText text(TableDef table) {
        return TableText.exact(catalog, table);
    }

    static String alter(TableDef table) {
        return "ALTER TABLE " + name(table) + " ";
    }

    static String alterOnly(TableDef table) {
        return table.isPartitioned() ? "ALTER TABLE ONLY " + name(table) + " " : alter(table);
    }

    private static String name(Definition definition) {
        return definition.qualifiedName().toFullSql();
    }
}
