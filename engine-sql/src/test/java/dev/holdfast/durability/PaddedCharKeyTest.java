package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Opens a database in which the first release has indexed a padded CHAR key under the wrong hash.
 */
class PaddedCharKeyTest {
    @Test
    void itsKeyHoldsFromTheFirstOpeningOn(@TempDir Path copy) throws Exception {
        DatabaseCopies.copy(
                Path.of(getClass().getResource("/format-1-padded-char/database").toURI()), copy);
        for (int opening = 0; opening < 2; opening++) {
            try (SqlDatabase database = SqlDatabase.open(copy, Sql.MEMORY)) {
                Sql sql = Sql.on(database);
                assertThat(sql.error("INSERT INTO country VALUES ('ab')").state().code())
                        .isEqualTo("23505");
                sql.run("INSERT INTO city VALUES ('ab')");
                assertThat(database.verify().problems()).isEmpty();
                assertThat(database.engine().store().formatVersion()).isEqualTo(1);
            }
        }
    }
}
