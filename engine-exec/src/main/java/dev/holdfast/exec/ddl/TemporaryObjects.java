package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.SchemaDef;
import java.util.List;
import java.util.function.Predicate;

/**
 * Drops temporary objects: at a commit, at their session's end, and at opening whatever a crash
 * left.
 */
public final class TemporaryObjects {
    private TemporaryObjects() {}

    /** Drops the chosen ones, and whatever depends on them. */
    public static void drop(DdlContext context, Predicate<Definition> chosen) {
        List<Part> dropped = find(context.catalog(), chosen);
        if (!dropped.isEmpty()) {
            DependencyDropper.drop(context, dropped, true, notice -> {});
        }
    }

    public static List<Part> find(Catalog catalog, Predicate<Definition> chosen) {
        return catalog.definitions().stream()
                .filter(SchemaDef::isTemporary)
                .filter(chosen)
                .map(definition -> Part.whole(definition.oid()))
                .toList();
    }
}
