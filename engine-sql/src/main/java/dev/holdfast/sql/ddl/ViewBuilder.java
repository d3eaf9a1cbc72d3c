package dev.holdfast.sql.ddl;

import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.ObjectSyntax;
import dev.holdfast.sql.bind.change.ChangeBinder;
import dev.holdfast.sql.bind.query.QueryBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.QueryEnvironment;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Makes the definition of a new view, or of one that replaces another. */
record ViewBuilder(BindContext binding, DdlContext context) {

    ViewDef build(ObjectSyntax.CreateView create) {
        QueryEnvironment environment = QueryEnvironment.none();
        QueryBinder.Bound query = new QueryBinder(binding.within(environment)).bind(create.query());
        List<String> names = columnNames(create.columns(), query.names());
        List<Part> needs = environment.dependencies().parts();
        boolean temporary =
                needs.stream()
                        .anyMatch(part -> SchemaDef.isTemporary(binding.catalog().get(part.oid())));
        QualifiedName name =
                (temporary ? binding.creatingTemporary() : binding).nameToCreate(create.name());
        ViewDef old =
                create.orReplace() && binding.catalog().find(name) != null
                        ? binding.require(
                                new Name(name.schema(), name.name()), ViewDef.class, "view")
                        : null;
        ViewDef view =
                new ViewDef(
                        old == null ? context.nextOid() : old.oid(),
                        name,
                        create.text(),
                        binding.searchPath(),
                        names,
                        query.plan().types(),
                        environment.dependencies().inputs(),
                        needs);
        if (old != null) {
            requireNoAssertionOver(old);
            requireExtension(old, view);
            requireNoCycle(view, view, new HashSet<>());
        }
        return view;
    }

    /** The names of a query's columns, the first ones replaced by those {@code given}. */
    static List<String> columnNames(List<String> given, List<String> own) {
        if (given.size() > own.size()) {
            throw SqlState.SYNTAX_ERROR.error("too many column names were specified");
        }
        List<String> names =
                Stream.concat(given.stream(), own.stream().skip(given.size())).toList();
        ChangeBinder.requireDistinct(names);
        return names;
    }

    /** Other views rely on the old columns, so a new version can only add to them. */
    private static void requireExtension(ViewDef old, ViewDef view) {
        if (view.columnNames().size() < old.columnNames().size()) {
            throw SqlState.INVALID_TABLE_DEFINITION.error("cannot drop columns from view");
        }
        for (int i = 0; i < old.columnNames().size(); i++) {
            String name = old.columnNames().get(i);
            if (!name.equals(view.columnNames().get(i))) {
                throw SqlState.INVALID_TABLE_DEFINITION.error(
                        "cannot change name of view column \""
                                + name
                                + "\" to \""
                                + view.columnNames().get(i)
                                + "\"");
            }
            SqlType before = old.columnTypes().get(i);
            SqlType after = view.columnTypes().get(i);
            if (before.oid() != after.oid() || !before.toString().equals(after.toString())) {
                throw SqlState.INVALID_TABLE_DEFINITION.error(
                        "cannot change data type of view column \""
                                + name
                                + "\" from "
                                + before
                                + " to "
                                + after);
            }
        }
    }

    private void requireNoCycle(ViewDef view, ViewDef reached, Set<Integer> seen) {
        for (ViewDef.Input input : reached.inputs()) {
            if (input.oid() == view.oid()) {
                throw SqlState.INVALID_OBJECT_DEFINITION.error(
                        "view \"" + view.name() + "\" would read itself");
            }
            if (seen.add(input.oid())
                    && binding.catalog().get(input.oid()) instanceof ViewDef inner) {
                requireNoCycle(view, inner, seen);
            }
        }
    }

    /** An assertion knows its tables, its key and its indexes from the views as they were. */
    private void requireNoAssertionOver(ViewDef view) {
        for (AssertionDef assertion : binding.catalog().assertions()) {
            if (reads(assertion.source(), view)) {
                throw SqlState.DEPENDENT_OBJECTS_STILL_EXIST
                        .error(
                                "cannot replace view "
                                        + view.name()
                                        + " because assertion "
                                        + assertion.name()
                                        + " depends on it")
                        .withHint(
                                "Drop the assertion, replace the view, and create the assertion again.");
            }
        }
    }

    private boolean reads(ViewDef reader, ViewDef view) {
        return reader.inputs().stream()
                .anyMatch(
                        input ->
                                input.oid() == view.oid()
                                        || (binding.catalog().get(input.oid())
                                                        instanceof ViewDef inner
                                                && reads(inner, view)));
    }
}
