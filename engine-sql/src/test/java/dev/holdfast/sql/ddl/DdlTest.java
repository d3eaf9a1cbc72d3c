package dev.holdfast.sql.ddl;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.util.List;
import org.junit.jupiter.api.Test;

class DdlTest {
    @Test
    void aTableIsCreatedFromNamesAndTypesWithoutSql() {
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
                Sql sql = Sql.on(database)) {
            Command create =
                    context -> {
                        Ddl.createTable(
                                new QualifiedName("public", "a \"b"),
                                List.of("select", "N"),
                                List.of(SqlType.TEXT, SqlType.BIGINT),
                                new DdlContext(context));
                        return Result.of("CREATE TABLE");
                    };
            sql.session().execute(binding -> create);
            assertThat(
                            sql.row(
                                    "INSERT INTO \"a \"\"b\" (\"N\") VALUES (7) RETURNING pg_typeof(\"N\")"))
                    .isEqualTo("bigint");
        }
    }

    @Test
    void aViewThatIsNamedTwiceIsDroppedOnce() {
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
                Sql sql = Sql.on(database)) {
            sql.run("CREATE VIEW v AS SELECT 1 AS x");
            sql.run("DROP VIEW IF EXISTS v, w, v");
            assertThat(sql.session().takeNotices())
                    .containsExactly("view \"w\" does not exist, skipping");
            assertThat(sql.error("DROP VIEW v").state()).isEqualTo(SqlState.UNDEFINED_TABLE);
        }
    }
}
