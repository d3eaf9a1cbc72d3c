package dev.holdfast.exec.io.detect;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.csv.ValueNotation;
import org.jspecify.annotations.Nullable;

/** A column whose notation a schema declares. What that leaves open is up to {@code otherwise}. */
record DeclaredNotation(FormOptions.Notation declared, ValueNotation otherwise)
        implements ValueNotation {
    static ValueNotation over(ValueNotation otherwise, FormOptions options, ColumnDef column) {
        FormOptions.Notation declared = options.notations().get(column.name());
        return declared == null ? otherwise : new DeclaredNotation(declared, otherwise);
    }

    @Override
    public boolean takesUsualForm() {
        return declared.plain();
    }

    @Override
    public boolean keepsText(boolean empty) {
        return declared.plain() && !empty;
    }

    @Override
    public @Nullable String canonical(String written) {
        String text = declared.skipsInitialSpace() ? written.stripLeading() : written;
        if (declared.missing().contains(text)) {
            return null;
        }
        return declared.reading() == null
                ? otherwise.canonical(text)
                : declared.reading().apply(text);
    }
}
