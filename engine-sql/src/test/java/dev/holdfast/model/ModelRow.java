package dev.holdfast.model;

import java.util.List;
import java.util.stream.Stream;

/** One version of a row. Versions are equal only to themselves. */
final class ModelRow {
    /** Null for NULL. */
    final List<Integer> values;

    /** Whether the open transaction wrote it. */
    final boolean fresh;

    ModelRow(List<Integer> values, boolean fresh) {
        this.values = values;
        this.fresh = fresh;
    }

    List<Integer> at(List<Integer> columns) {
        return columns.stream().map(values::get).toList();
    }

    /** Its values and then those of another, for an expression over both. */
    List<Integer> beside(ModelRow other) {
        return Stream.concat(values.stream(), other.values.stream()).toList();
    }
}
