package dev.holdfast.sql.datapackage;

import dev.holdfast.core.error.SqlState;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** The only class that needs the YAML library, so that nothing else loads it. */
final class YamlText {
    private YamlText() {}

    /** Gives only maps, lists and scalars. */
    static @Nullable Object parse(Path file, int maxLength) throws IOException {
        LoadSettings settings =
                LoadSettings.builder()
                        .setSchema(new CoreSchema())
                        .setCodePointLimit(maxLength)
                        .setLabel(file.toString())
                        .build();
        try (InputStream in = Files.newInputStream(file)) {
            return new Load(settings).loadFromInputStream(in);
        } catch (YamlEngineException e) {
            throw SqlState.SYNTAX_ERROR
                    .error(file + ": it is not valid YAML")
                    .withDetail(e.getMessage());
        }
    }
}
