package dev.holdfast.exec.io.ipc;

import dev.holdfast.exec.io.FileFields;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.InputFormat;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.arrow.NearestTypes;
import dev.holdfast.exec.io.detect.FieldMap;
import java.util.Objects;

/** Arrow IPC files and streams. Each field goes to the column of its name. */
public final class ArrowFormat implements InputFormat {
    @Override
    public boolean recognizes(byte[] start) {
        return IpcReader.recognizes(start);
    }

    @Override
    public RowReader open(InputFile file, ReadContext context) {
        file.form().add("Arrow");
        IpcReader batches = new IpcReader(file.source(), context);
        // COPY has nobody to tell of a field that is passed over, so it matches as an append does.
        if (file.passedOver() != null) {
            batches.choose(new FieldMap(batches.fieldNames(), file).columns());
        }
        return new ArrowRowReader(file.table(), batches, context);
    }

    @Override
    public FileFields fields(InputFile file, ReadContext context) {
        IpcReader batches = new IpcReader(file.source(), context);
        return new FileFields(
                batches.root().getSchema().getFields().stream()
                        .map(
                                field ->
                                        new FileFields.Field(
                                                Objects.requireNonNullElse(field.getName(), ""),
                                                NearestTypes.of(field, batches.dictionaries())))
                        .toList(),
                true);
    }
}
