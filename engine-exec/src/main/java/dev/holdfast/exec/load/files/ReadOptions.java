package dev.holdfast.exec.load.files;

import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.FileSource;
import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.format.FileFormat;
import dev.holdfast.exec.load.delivery.TableFile;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * How the files of a load are read.
 *
 * @param format null if each file's content is to show it
 * @param stores whether the rows are to be kept, so that a misspelt column would lose its data
 * @param withFields whether {@link InputBatch#fields} will be asked for
 * @param inspected hears how many stored bytes each read takes, while a form is worked out
 * @param loaded the same, while rows are read
 */
public record ReadOptions(
        FormOptions form,
        @Nullable FileFormat format,
        boolean stores,
        boolean withFields,
        IntConsumer inspected,
        IntConsumer loaded) {
    ByteSource source(TableFile file) {
        return new FileSource(file.path(), file.name(), inspected, loaded);
    }

    public ReadOptions with(FormOptions other) {
        return new ReadOptions(other, format, stores, withFields, inspected, loaded);
    }
}
