package dev.holdfast.catalog.schema;

import static dev.holdfast.catalog.Examples.CATALOG;
import static dev.holdfast.catalog.Examples.FUNCTIONS;
import static dev.holdfast.catalog.Examples.MOOD;
import static dev.holdfast.catalog.Examples.POSITIVE;
import static dev.holdfast.catalog.Examples.POSTS;
import static dev.holdfast.catalog.Examples.SEQUENCE;
import static dev.holdfast.catalog.Examples.USERS;
import static dev.holdfast.catalog.Examples.VIEW;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class CatalogTest {

    @Test
    void aForeignKeyGoesWithItsOwnColumnAndHoldsOnToItsParent() {
        Part key = Part.constraint(POSTS.oid(), 42);
        assertThat(needsOf(key))
                .containsExactlyInAnyOrder(
                        new Dependency(key, Part.column(POSTS.oid(), 0), true),
                        new Dependency(key, Part.column(USERS.oid(), 0), false),
                        new Dependency(key, Part.index(USERS.oid(), 31), false));
    }

    @Test
    void onlyACheckOnOneColumnIsDroppedWithIt() {
        assertThat(needsOf(Part.constraint(USERS.oid(), 34)))
                .extracting(Dependency::automatic)
                .containsExactly(true);
        assertThat(needsOf(Part.constraint(POSTS.oid(), 44)))
                .extracting(Dependency::automatic)
                .containsExactly(false, false);
    }

    @Test
    void aTriggerNeedsTheColumnsOfItsEventAndOfItsCondition() {
        Part trigger = Part.constraint(POSTS.oid(), 43);
        assertThat(needsOf(trigger))
                .containsExactly(
                        new Dependency(trigger, Part.column(POSTS.oid(), 0), false),
                        new Dependency(trigger, Part.column(POSTS.oid(), 1), false));
    }

    @Test
    void sequencesTypesViewsAndSchemasAreTracked() {
        assertThat(CATALOG.dependenciesOn(allOids()))
                .contains(
                        new Dependency(
                                Part.defaultOf(USERS.oid(), 0), Part.whole(SEQUENCE.oid()), false),
                        new Dependency(
                                Part.whole(SEQUENCE.oid()), Part.column(USERS.oid(), 0), true),
                        new Dependency(Part.column(USERS.oid(), 2), Part.whole(MOOD.oid()), false),
                        new Dependency(
                                Part.column(POSTS.oid(), 1), Part.whole(POSITIVE.oid()), false),
                        new Dependency(Part.whole(VIEW.oid()), Part.column(USERS.oid(), 1), false),
                        new Dependency(
                                Part.whole(USERS.oid()),
                                Part.whole(SchemaDef.PUBLIC.oid()),
                                false));
    }

    @Test
    void aChangeLeavesTheOlderCatalogAsItWas() {
        Catalog dropped = CATALOG.with(Map.of(POSTS.oid(), Optional.empty()));
        assertThat(dropped.find(POSTS.qualifiedName())).isNull();
        assertThat(dropped.referencesTo(USERS.oid())).isEmpty();
        assertThat(dropped.functions()).isSameAs(FUNCTIONS);
        assertThat(CATALOG.referencesTo(USERS.oid()))
                .extracting(Catalog.Reference::child)
                .containsExactly(POSTS);
    }

    @Test
    void aProvisionalTableKeepsItsCommittedVersion() {
        TableDef changed = USERS.without(Part.constraint(USERS.oid(), 34));
        Catalog provisional = CATALOG.withProvisional(changed);
        assertThat(provisional.table(USERS.oid())).isSameAs(changed);
        assertThat(provisional.committed(changed)).isSameAs(USERS);
        assertThat(provisional.committed().table(USERS.oid())).isSameAs(USERS);
    }

    private static List<Dependency> needsOf(Part part) {
        return CATALOG.dependenciesOn(allOids()).stream()
                .filter(each -> each.dependent().equals(part))
                .toList();
    }

    private static Set<Integer> allOids() {
        return CATALOG.definitions().stream().map(Definition::oid).collect(Collectors.toSet());
    }
}
