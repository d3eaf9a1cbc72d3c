package dev.holdfast.exec.io;

import java.util.Map;
import java.util.stream.Stream;

/**
 * What a schema says about the form of a file.
 *
 * @param notations by the column's name
 */
public record DeclaredForm(
        FormOptions.TextLayout layout, Map<String, FormOptions.Notation> notations) {
    /** The user's options, with this in place of whatever they leave open. */
    public FormOptions under(FormOptions given) {
        FormOptions.TextLayout own = given.layout();
        return new FormOptions(
                new FormOptions.TextLayout(
                        own.charset() != null ? own.charset() : layout.charset(),
                        own.delimiter() != null ? own.delimiter() : layout.delimiter(),
                        own.quote() != null ? own.quote() : layout.quote(),
                        own.escape() != null ? own.escape() : layout.escape(),
                        Stream.concat(layout.nullTexts().stream(), own.nullTexts().stream())
                                .toList(),
                        own.header() != null ? own.header() : layout.header(),
                        Math.max(own.skippedLines(), layout.skippedLines())),
                given.decimal(),
                given.dateOrder(),
                given.firstYear(),
                given.dateSerial(),
                given.ignoredColumns(),
                given.maxRowBytes(),
                given.strict(),
                notations);
    }
}
