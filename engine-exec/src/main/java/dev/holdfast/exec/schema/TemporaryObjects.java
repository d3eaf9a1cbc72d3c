package dev.holdfast.exec.schema;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.run.Engine;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.run.Result;
import dev.holdfast.exec.run.SessionState;
import dev.holdfast.exec.run.Work;
import java.util.List;
import java.util.function.Predicate;

/**
 * Drops temporary objects: at a commit, at their session's end, and at opening whatever a crash
 * left.
 */
public final class TemporaryObjects {
    private TemporaryObjects() {}

    /** Drops the chosen ones, and whatever depends on them. */
    public static void drop(Execution execution, Predicate<Definition> chosen) {
        List<Part> doomed = find(execution.catalog(), chosen);
        if (!doomed.isEmpty()) {
            Dropper.drop(execution, doomed, true, notice -> {});
        }
    }

    /** Empties temporary schemas in a transaction of its own. */
    public static void dropSchemas(Engine engine, Predicate<String> schemas) {
        Predicate<Definition> chosen =
                definition -> schemas.test(definition.qualifiedName().schema());
        if (find(engine.committedCatalog(), chosen).isEmpty()) {
            return;
        }
        try {
            commitDrop(new Work(new SessionState(engine)), chosen);
        } catch (SqlException unwritable) {
            // Neither closing nor opening should fail for this. No session can reach the objects,
            // and the next opening tries again.
        }
    }

    private static void commitDrop(Work work, Predicate<Definition> chosen) {
        try {
            work.run(
                    catalog ->
                            execution -> {
                                drop(execution, chosen);
                                return Result.of("DISCARD TEMP");
                            });
        } catch (RuntimeException e) {
            work.rollback();
            throw e;
        }
        work.commit();
    }

    private static List<Part> find(Catalog catalog, Predicate<Definition> chosen) {
        return catalog.definitions().stream()
                .filter(SchemaDef::isTemporary)
                .filter(chosen)
                .map(definition -> Part.whole(definition.oid()))
                .toList();
    }
}
