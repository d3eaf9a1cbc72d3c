package dev.holdfast.exec.io.detect;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What the spellings of one file's columns share. The parsing thread and the statement's both use
 * it.
 */
final class FileHabits {
    final FormOptions options;

    /** Files with semicolons come from the places where the comma is the decimal mark. */
    final boolean semicolons;

    /**
     * Whether the file is one of rejected rows, whose cells are guarded and whose ambiguous values
     * are canonical.
     */
    final boolean rejects;

    private final Supplier<Evidence> survey;
    private final Set<String> notes = ConcurrentHashMap.newKeySet();
    private @Nullable Evidence evidence;

    FileHabits(
            FormOptions options, boolean semicolons, boolean rejects, Supplier<Evidence> survey) {
        this.options = options;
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

    /** Records a reading that the user should hear of. */
    void note(String text) {
        notes.add(text);
    }

    List<String> notes() {
        return notes.stream().sorted().toList();
    }
}
