package dev.holdfast.catalog.system;

import static dev.holdfast.catalog.Examples.ALL;
import static dev.holdfast.catalog.Examples.FUNCTIONS;
import static dev.holdfast.catalog.Examples.MOOD;
import static dev.holdfast.catalog.Examples.POSTS;
import static dev.holdfast.catalog.Examples.USERS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.catalog.Examples;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.EnumDef;
import dev.holdfast.catalog.schema.TableDef;
import java.util.List;
import org.junit.jupiter.api.Test;

class DefinitionCodecTest {
    private final DefinitionCodec codec = new DefinitionCodec(FUNCTIONS);

    @Test
    void everyKindOfDefinitionReadsBack() {
        for (Definition definition : ALL) {
            // A table's constraints are stored apart from it.
            Definition expected =
                    definition instanceof TableDef table
                            ? table.withConstraints(List.of())
                            : definition;
            assertThat(codec.decode(DefinitionCodec.encode(definition))).isEqualTo(expected);
        }
    }

    @Test
    void everyKindOfConstraintReadsBack() {
        for (TableDef table : List.of(USERS, POSTS)) {
            for (ConstraintDef constraint : table.constraints()) {
                assertThat(codec.decodeConstraint(DefinitionCodec.encode(constraint)))
                        .isEqualTo(constraint);
            }
        }
    }

    @Test
    void renamingATypeRewritesOnlyTheDefinitionsThatUseIt() {
        EnumDef renamed = MOOD.withName(Examples.name("temper"));
        TableDef users = (TableDef) TypeRefresh.of(USERS, renamed, FUNCTIONS);
        assertThat(users.column("mood").type()).hasToString("temper");
        assertThat(users.constraints()).isEqualTo(USERS.constraints());
        assertThat(TypeRefresh.of(POSTS, renamed, FUNCTIONS)).isNull();
    }
}
