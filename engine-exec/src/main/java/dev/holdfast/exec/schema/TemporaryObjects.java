package dev.holdfast.exec.schema;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.run.Engine;
import dev.holdfast.exec.run.Result;
import dev.holdfast.exec.run.SessionState;
import dev.holdfast.exec.run.Work;
import java.util.List;
import java.util.function.Predicate;

/** Drops temporary objects: those of a session at its end, and at opening whatever a crash left. */
public final class TemporaryObjects {
    private TemporaryObjects() {}

    /**
     * Runs in a transaction of its own. If that cannot be written, the objects stay out of
     * everyone's reach until the next opening.
     */
    public static void drop(Engine engine, Predicate<String> schemas) {
        if (find(engine.committedCatalog(), schemas).isEmpty()) {
            return;
        }
        Work work = new Work(new SessionState(engine));
        try {
            work.run(
                    catalog ->
                            execution -> {
                                Dropper.drop(execution, find(catalog, schemas), true, notice -> {});
                                return Result.of("DISCARD TEMP");
                            });
        } catch (SqlException unwritable) {
            work.rollback();
            return;
        }
        try {
            work.commit();
        } catch (SqlException unwritable) {
            // A failed commit has rolled itself back, and the store reports its own failure.
        }
    }

    private static List<Part> find(Catalog catalog, Predicate<String> schemas) {
        return catalog.definitions().stream()
                .filter(
                        definition ->
                                SchemaDef.isTemporary(definition)
                                        && schemas.test(definition.qualifiedName().schema()))
                .map(definition -> Part.whole(definition.oid()))
                .toList();
    }
}
