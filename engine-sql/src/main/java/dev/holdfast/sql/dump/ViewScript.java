package dev.holdfast.sql.dump;

import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.system.SystemColumns;
import dev.holdfast.catalog.system.SystemView;
import dev.holdfast.catalog.text.Literals;
import dev.holdfast.catalog.text.RoutineText;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.bind.scope.QueryEnvironment;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The statements that create a view. Its text knows its inputs as they were when it was made, so
 * each input that has changed since is given back its old name and columns by a WITH query.
 */
record ViewScript(Catalog catalog, ViewDef view) {

    List<String> statements() {
        return create("VIEW", "");
    }

    /** The statements that create the materialized view whose source this view is, without rows. */
    List<String> materialized() {
        return create("MATERIALIZED VIEW", " WITH NO DATA");
    }

    private List<String> create(String kind, String ending) {
        String create =
                "CREATE "
                        + kind
                        + " "
                        + view.qualifiedName().toFullSql()
                        + (view.columnNames().isEmpty()
                                ? ""
                                : " (" + quoted(view.columnNames()) + ")")
                        + " AS "
                        + text("SELECT * FROM (%s) AS original");
        return onItsSearchPath(create + ending);
    }

    /** The statements that create the assertion whose source this view is. */
    List<String> statements(AssertionDef assertion) {
        String condition =
                assertion.notExists()
                        ? "NOT EXISTS (" + text("SELECT * FROM (%s) AS original") + ")"
                        : text("SELECT %s");
        boolean subquery = !assertion.notExists() && !condition.equals(withPresentNames());
        List<String> script =
                new ArrayList<>(
                        onItsSearchPath(
                                "CREATE ASSERTION "
                                        + view.qualifiedName().toFullSql()
                                        + " CHECK ("
                                        + (subquery ? "(" + condition + ")" : condition)
                                        + ")"
                                        + assertion.timingText()));
        script.add(0, "SET LOCAL timezone = " + Literals.quote(assertion.zone()));
        return script;
    }

    /** The statements that create the routine whose standard body this view holds. */
    List<String> statements(RoutineDef routine) {
        String body = withPresentNames();
        if (!text("%s").equals(body)) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error(
                            "cannot dump "
                                    + routine.describe(Part.whole(routine.oid()))
                                    + ": a relation that its body names has changed since")
                    .withHint("Run CREATE OR REPLACE with the present names, then dump again.");
        }
        return onItsSearchPath(new RoutineText(catalog, routine).create(body));
    }

    /** What a call must be written as, if a routine that the name stood for has another now. */
    private @Nullable String presentName(Name called) {
        List<QualifiedName> names =
                view.inputs().stream()
                        .filter(
                                input ->
                                        catalog.find(input.oid()) instanceof RoutineDef routine
                                                && input.written()
                                                        .equals(
                                                                QueryEnvironment.key(
                                                                        called, routine)))
                        .map(input -> catalog.get(input.oid()).qualifiedName())
                        .distinct()
                        .toList();
        if (names.stream()
                .allMatch(
                        name ->
                                name.name().equals(called.name())
                                        && (called.schema() == null
                                                ? view.searchPath().contains(name.schema())
                                                : name.schema().equals(called.schema())))) {
            return null;
        }
        if (names.size() > 1) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error(
                            "cannot dump \""
                                    + view.name()
                                    + "\": it calls several functions as "
                                    + called
                                    + ", which no longer share a name")
                    .withHint("Run CREATE OR REPLACE with the present names, then dump again.");
        }
        return names.get(0).toFullSql();
    }

    private List<String> onItsSearchPath(String create) {
        boolean usualPath =
                view.searchPath().stream()
                        .filter(schema -> !schema.equals("$user"))
                        .toList()
                        .equals(List.of(QualifiedName.PUBLIC));
        if (usualPath) {
            return List.of(create);
        }
        StringJoiner path = new StringJoiner(", ").setEmptyValue("''");
        view.searchPath().forEach(schema -> path.add(Literals.quote(schema)));
        return List.of("SET search_path = " + path, create, "SET search_path = public");
    }

    /**
     * {@code afterWith} is what follows the WITH queries, if any are needed, with {@code %s} for
     * the text.
     */
    private String text(String afterWith) {
        Map<String, String> standIns = new LinkedHashMap<>();
        String text = withPresentNames();
        for (ViewDef.Input input : view.inputs()) {
            List<NameMentions.Mention> mentions = new NameMentions(text).of(input);
            if (input.names().isEmpty()
                    || mentions.isEmpty()
                    || isUnchanged(input, mentions.get(0).name())) {
                continue;
            }
            requireRoomForStandIn(input, mentions.get(0).name(), new NameMentions(text));
            for (int i = mentions.size() - 1; i >= 0; i--) {
                text =
                        text.substring(0, mentions.get(i).start())
                                + text.substring(mentions.get(i).afterSchema());
            }
            standIns.put(mentions.get(0).name().name(), select(input));
        }
        StringJoiner with = new StringJoiner(", ", "WITH ", " " + afterWith.replace("%s", text));
        standIns.forEach((name, query) -> with.add(Names.quote(name) + " AS (" + query + ")"));
        return standIns.isEmpty() ? text : with.toString();
    }

    /** A WITH query has no schema and no primary key, so it cannot stand in for every relation. */
    private void requireRoomForStandIn(ViewDef.Input input, Name written, NameMentions text) {
        boolean sharesName =
                view.inputs().stream()
                                .filter(
                                        other ->
                                                other.oid() != input.oid()
                                                        && !other.names().isEmpty())
                                .flatMap(other -> text.of(other).stream())
                                .anyMatch(mention -> mention.name().name().equals(written.name()))
                        || (written.schema() != null && text.definesQuery(written.name()));
        boolean groupsByKey =
                view.needs().stream()
                        .anyMatch(
                                part ->
                                        part.oid() == input.oid()
                                                && part.kind() == Part.Kind.CONSTRAINT);
        if (sharesName || groupsByKey) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error(
                            "cannot dump view \""
                                    + view.name()
                                    + "\": \""
                                    + written.name()
                                    + "\" has changed since, and the view "
                                    + (sharesName
                                            ? "reads something else of that name too"
                                            : "groups by its primary key"))
                    .withHint(
                            "Run CREATE OR REPLACE VIEW with the present names, then dump again.");
        }
    }

    /**
     * The text with each type, and each relation that a string names, under the name that it has
     * now.
     */
    private String withPresentNames() {
        StringBuilder text = new StringBuilder(view.text());
        List<NameMentions.Mention> mentions = new NameMentions(view.text()).outsideFrom();
        for (int i = mentions.size() - 1; i >= 0; i--) {
            NameMentions.Mention mention = mentions.get(i);
            String routine =
                    mention.space() == Definition.NameSpace.ROUTINE
                            ? presentName(mention.name())
                            : null;
            if (routine != null) {
                text.replace(mention.start(), mention.end(), routine);
            }
            ViewDef.Input input = view.input(QueryEnvironment.key(mention.space(), mention.name()));
            if (input != null && !stillMeans(mention.space(), mention.name(), input)) {
                String name = catalog.get(input.oid()).qualifiedName().toFullSql();
                text.replace(
                        mention.start(),
                        mention.end(),
                        mention.space() == Definition.NameSpace.TYPE ? name : Literals.quote(name));
            }
        }
        return text.toString();
    }

    private boolean stillMeans(Definition.NameSpace space, Name written, ViewDef.Input input) {
        Stream<String> schemas =
                written.schema() != null
                        ? Stream.of(written.schema())
                        : Stream.concat(
                                Stream.of(QualifiedName.SYSTEM), view.searchPath().stream());
        return schemas.map(schema -> catalog.find(space, new QualifiedName(schema, written.name())))
                .filter(Objects::nonNull)
                .limit(1)
                .anyMatch(found -> found.oid() == input.oid());
    }

    /** Columns that were added or dropped since do not matter to a text that cannot meet them. */
    private boolean isUnchanged(ViewDef.Input input, Name written) {
        NameMentions text = new NameMentions(view.text());
        boolean unchanged = stillMeans(Definition.NameSpace.RELATION, written, input);
        for (ColumnDef column : columnsById(catalog.get(input.oid()))) {
            int known = input.positions().indexOf(column.id());
            String oldName = known < 0 ? null : input.names().get(known);
            unchanged &=
                    column.name().equals(oldName)
                            || !(text.mayRead(column.name())
                                    || (oldName != null && text.mayRead(oldName)));
        }
        return unchanged;
    }

    private String select(ViewDef.Input input) {
        Definition relation = catalog.get(input.oid());
        StringJoiner columns = new StringJoiner(", ");
        for (int known = 0; known < input.positions().size(); known++) {
            for (ColumnDef column : columnsById(relation)) {
                if (column.id() == input.positions().get(known)) {
                    columns.add(
                            Names.quote(column.name())
                                    + " AS "
                                    + Names.quote(input.names().get(known)));
                }
            }
        }
        return "SELECT " + columns + " FROM " + relation.qualifiedName().toFullSql();
    }

    private static List<ColumnDef> columnsById(Definition relation) {
        return relation instanceof SystemView computed
                ? computed.storedColumns()
                : SystemColumns.of(relation);
    }

    private static String quoted(List<String> names) {
        return names.stream().map(Names::quote).collect(Collectors.joining(", "));
    }
}
