package dev.holdfast.spark.task;

import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.format.FileFormat;
import dev.holdfast.exec.load.files.ReadOptions;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The options of the command line that say how files are read, in a form that can be sent. */
record FileOptions(
        @Nullable String charset,
        @Nullable Character delimiter,
        @Nullable Character quote,
        @Nullable Character escape,
        List<String> nullTexts,
        @Nullable Boolean header,
        int skippedLines,
        FormOptions.@Nullable Decimal decimal,
        FormOptions.@Nullable DateOrder dateOrder,
        @Nullable Integer firstYear,
        @Nullable Integer dateSerial,
        List<String> ignoredColumns,
        int maxRowBytes,
        boolean strict,
        @Nullable FileFormat format,
        boolean withFields)
        implements Serializable {
    static FileOptions of(FormOptions form, @Nullable FileFormat format, boolean withFields) {
        FormOptions.TextLayout layout = form.layout();
        return new FileOptions(
                layout.charset() == null ? null : layout.charset().name(),
                layout.delimiter(),
                layout.quote(),
                layout.escape(),
                layout.nullTexts(),
                layout.header(),
                layout.skippedLines(),
                form.decimal(),
                form.dateOrder(),
                form.firstYear(),
                form.dateSerial(),
                form.ignoredColumns(),
                form.maxRowBytes(),
                form.strict(),
                format,
                withFields);
    }

    ReadOptions toReadOptions() {
        FormOptions.TextLayout layout =
                new FormOptions.TextLayout(
                        charset == null ? null : Charset.forName(charset),
                        delimiter,
                        quote,
                        escape,
                        nullTexts,
                        header,
                        skippedLines);
        FormOptions form =
                new FormOptions(
                        layout,
                        decimal,
                        dateOrder,
                        firstYear,
                        dateSerial,
                        ignoredColumns,
                        maxRowBytes,
                        strict);
        return new ReadOptions(form, format, false, withFields, bytes -> {}, bytes -> {});
    }
}
