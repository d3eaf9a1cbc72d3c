package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.core.file.LocalDirectory;
import dev.holdfast.core.file.StoreFile;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.LeakCheck;
import dev.holdfast.testing.Sql;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class LeakCheckTest {
    @Test
    void noticesPagesThatAreLeft() {
        LeakCheck.Holdings before = LeakCheck.Holdings.now();
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY)) {
            Sql.on(database).run("CREATE TABLE t (id int)");
            assertThatThrownBy(before::requireNoMoreNow).hasMessageContaining("off-heap bytes");
        }
    }

    @Test
    void noticesAVectorThatIsLeft() {
        SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
        database.engine().store().vectors().arena().vector(SqlType.INTEGER);
        assertThatThrownBy(database::close).hasMessageContaining("leaked");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void noticesAFileThatIsLeftOpen(@TempDir Path directory) throws IOException {
        LeakCheck.Holdings before = LeakCheck.Holdings.now();
        try (StoreFile file = LocalDirectory.at(directory).open("left")) {
            assertThatThrownBy(before::requireNoMoreNow).hasMessageContaining(file.location());
        }
    }
}
