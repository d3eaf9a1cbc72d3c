package dev.holdfast.exec.run;

import dev.holdfast.catalog.schema.QualifiedName;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;

/**
 * The settings of a session that change how statements run. A timeout of 0 is none.
 *
 * @param searchPath the schemas in which a bare name is looked for
 */
public record Settings(
        ZoneId zone,
        List<String> searchPath,
        long statementTimeoutMillis,
        long lockTimeoutMillis,
        boolean synchronousCommit) {
    public static final Settings DEFAULT =
            new Settings(ZoneOffset.UTC, List.of(QualifiedName.PUBLIC), 0, 0, true);
}
