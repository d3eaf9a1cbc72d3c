package dev.holdfast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.testing.Folder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class CheckApiTest {
    private final Folder folder = Folder.create();
    private final Path schema =
            Path.of(
                    folder.write(
                            "schema.sql",
                            "CREATE TABLE ship (id int PRIMARY KEY, crew int CHECK (crew > 0)); CREATE TABLE trip (ship int REFERENCES ship)"));
    private final List<Path> data =
            List.of(
                    Path.of(folder.write("ship.csv", "id,crew\n1,0\n2,3\n")),
                    Path.of(folder.write("trip.csv", "ship\n1\n2\n")));

    @AfterEach
    void removeFiles() {
        folder.close();
    }

    @Test
    void itStreamsTheViolationsAndReturnsTheCounts() {
        List<CheckViolation> found = new ArrayList<>();
        CheckSummary summary = Holdfast.check(schema, data, found::add);
        assertThat(found)
                .map(
                        each ->
                                each.rule()
                                        + " "
                                        + each.line()
                                        + " "
                                        + each.values()
                                        + " "
                                        + each.isKnockOn())
                .containsExactly("ship_crew_check 2 [0] false", "trip_ship_fkey 2 [1] true");
        assertThat(found.get(1).file()).isEqualTo(data.get(1).toString());
        assertThat(List.of(summary.passed(), summary.rows(), summary.rejected()))
                .isEqualTo(List.of(false, 4L, 2L));
        assertThat(summary.rules())
                .map(rule -> rule.description() + " " + rule.faults() + " " + rule.rowsTaken())
                .containsExactly("crew must be more than 0. 1 1");
        folder.write("ship.csv", "id,crew\n1,1\n2,3\n");
        assertThat(Holdfast.check(schema, data, found::add).passed()).isTrue();
    }

    @Test
    void whatTheConsumerThrowsComesBack() {
        IllegalStateException enough = new IllegalStateException();
        assertThatThrownBy(
                        () ->
                                Holdfast.check(
                                        schema,
                                        data,
                                        violation -> {
                                            throw enough;
                                        }))
                .isSameAs(enough);
    }

    @Test
    void aCheckThatCannotRunThrows() {
        assertThatThrownBy(
                        () ->
                                Holdfast.check(
                                        schema,
                                        List.of(folder.root().resolve("absent.csv")),
                                        violation -> {}))
                .isInstanceOf(HoldfastException.class)
                .hasMessageContaining("absent.csv");
        folder.write("schema.sql", "\nCREATE TABLE ship (id nothing)");
        assertThatThrownBy(() -> Holdfast.check(schema, data, violation -> {}))
                .isInstanceOf(HoldfastException.class)
                .hasMessageContaining("schema.sql:2");
    }
}
