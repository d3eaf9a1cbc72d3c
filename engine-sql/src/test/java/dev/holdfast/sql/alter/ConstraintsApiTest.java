package dev.holdfast.sql.alter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.Constraint;
import dev.holdfast.Constraints;
import dev.holdfast.Database;
import dev.holdfast.Holdfast;
import dev.holdfast.HoldfastException;
import dev.holdfast.OffendingRows;
import dev.holdfast.Session;
import dev.holdfast.ViolationException;
import java.util.List;
import org.junit.jupiter.api.Test;

class ConstraintsApiTest {
    @Test
    void constraintIsAddedValidatedAlteredAndDroppedById() {
        try (Database database = Holdfast.inMemory();
                Session session = database.session()) {
            Constraints constraints = session.constraints();
            session.execute(
                    "CREATE TABLE t (id int PRIMARY KEY, up int); INSERT INTO t VALUES (1, 9), (2, 1)");
            Constraint key = constraints.add("t", "FOREIGN KEY (up) REFERENCES t NOT VALID");
            assertThat(key)
                    .extracting(
                            Constraint::table,
                            Constraint::name,
                            Constraint::kind,
                            Constraint::columns,
                            Constraint::timing,
                            Constraint::enforced,
                            Constraint::validated,
                            Constraint::definition)
                    .containsExactly(
                            "t",
                            "t_up_fkey",
                            Constraint.Kind.FOREIGN_KEY,
                            List.of("up"),
                            Constraint.Timing.NOT_DEFERRABLE,
                            true,
                            false,
                            "FOREIGN KEY (up) REFERENCES t(id) NOT VALID");
            OffendingRows report =
                    catchThrowableOfType(
                                    ViolationException.class, () -> constraints.validate(key.oid()))
                            .offendingRows();
            assertThat(report)
                    .extracting(
                            OffendingRows::keyColumns,
                            OffendingRows::ruleColumns,
                            OffendingRows::count)
                    .containsExactly(List.of("id"), List.of("up"), 1L);
            assertThat(report.rows())
                    .singleElement()
                    .extracting(OffendingRows.Row::key, OffendingRows.Row::values)
                    .containsExactly(List.of("1"), List.of("9"));

            session.execute("UPDATE t SET up = 1");
            constraints.validateAll("t");
            constraints.alter(key.oid(), Constraint.Timing.INITIALLY_DEFERRED, true);
            assertThat(constraints.find(key.oid()).orElseThrow().definition())
                    .isEqualTo("FOREIGN KEY (up) REFERENCES t(id) DEFERRABLE INITIALLY DEFERRED");

            constraints.drop(key.oid(), false);
            assertThat(constraints.find(key.oid())).isEmpty();
            assertThat(
                            catchThrowableOfType(
                                            HoldfastException.class,
                                            () -> constraints.drop(key.oid(), false))
                                    .sqlState())
                    .isEqualTo("42704");
        }
    }

    @Test
    void allOfATablesConstraintsAreListedAndDropped() {
        try (Database database = Holdfast.inMemory();
                Session session = database.session()) {
            Constraints constraints = session.constraints();
            session.execute(
                    "CREATE TABLE t (id int CHECK (id > 0), up int); CREATE TABLE c (id int)");
            assertThat(constraints.add("t", "PRIMARY KEY (id)").name()).isEqualTo("t_pkey");
            constraints.add("t", "FOREIGN KEY (up) REFERENCES t");
            constraints.add("c", "FOREIGN KEY (id) REFERENCES t");
            assertThat(constraints.of("t"))
                    .extracting(Constraint::name)
                    .containsExactly("t_id_check", "t_pkey", "t_id_not_null", "t_up_fkey");
            assertThat(constraints.of("t", Constraint.Kind.CHECK)).hasSize(1);
            assertThat(
                            catchThrowableOfType(
                                            HoldfastException.class,
                                            () ->
                                                    constraints.add(
                                                            "t", "CHECK (true); DROP TABLE c"))
                                    .sqlState())
                    .isEqualTo("42601");

            assertThat(
                            catchThrowableOfType(
                                            HoldfastException.class,
                                            () -> constraints.dropAll("t", false))
                                    .sqlState())
                    .isEqualTo("2BP01");
            assertThat(constraints.of("t")).hasSize(4);
            constraints.dropAll("t", true);
            assertThat(constraints.of("t")).isEmpty();
            assertThat(constraints.of("c")).isEmpty();
        }
    }
}
