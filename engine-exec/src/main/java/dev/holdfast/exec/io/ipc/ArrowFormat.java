package dev.holdfast.exec.io.ipc;

import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.InputFormat;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;

/** Arrow IPC files and streams. Each field goes to the column of its name. */
public final class ArrowFormat implements InputFormat {
    @Override
    public boolean recognizes(byte[] start) {
        return IpcReader.recognizes(start);
    }

    @Override
    public RowReader open(InputFile file, ReadContext context) {
        file.form().add("Arrow");
        return new ArrowRowReader(file.table(), new IpcReader(file.source(), context), context);
    }
}
