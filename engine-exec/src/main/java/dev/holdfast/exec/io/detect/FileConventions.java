package dev.holdfast.exec.io.detect;

import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.InputFile;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What the notations of one file's columns share. The parsing thread and the statement's both use
 * it.
 */
final class FileConventions {
    final FormOptions options;

    /** Takes the readings that the user should hear of. */
    final Set<String> notes;

    /** Files with semicolons come from the places where the comma is the decimal mark. */
    final boolean semicolons;

    /**
     * Whether the file is one of rejected rows, whose cells are guarded and whose ambiguous values
     * are canonical.
     */
    final boolean rejects;

    private final Supplier<Evidence> survey;

    private @Nullable Evidence evidence;

    FileConventions(
            InputFile file, boolean semicolons, boolean rejects, Supplier<Evidence> survey) {
        this.options = file.options();
        this.notes = file.notes();
        this.semicolons = semicolons;
        this.rejects = rejects;
        this.survey = survey;
    }

    synchronized Evidence evidence() {
        if (evidence == null) {
            evidence = survey.get();
        }
        return evidence;
    }
}
