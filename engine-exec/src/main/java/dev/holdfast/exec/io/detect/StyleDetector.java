package dev.holdfast.exec.io.detect;

import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.Words;
import dev.holdfast.exec.io.csv.Dialect;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses between CSV's quotes and the text format's escapes. Only a file with tabs is taken for
 * the text format unasked, and only by what the backslashes of the whole file show.
 */
final class StyleDetector {
    private final InputFile file;
    private final Charset charset;
    private final Dialect.Style quoted;
    private final Dialect.@Nullable Style named;

    /** Whether the start of the file suggests escapes, so that all of it must be searched. */
    final boolean inDoubt;

    private @Nullable Boolean escapes;

    /** {@code named} is the style that the user asked for, if any. */
    StyleDetector(InputFile file, Charset charset, Dialect.@Nullable Style named, byte[] sample) {
        this.file = file;
        this.charset = charset;
        this.quoted = file.options().strict() ? Dialect.Style.CSV : Dialect.Style.SPREADSHEET;
        boolean hasQuotes = file.options().layout().escape() != null;
        this.named =
                named == Dialect.Style.TEXT ? named : named != null || hasQuotes ? quoted : null;
        this.inDoubt = this.named == null && suggestsEscapes(sample);
    }

    /** The style under a delimiter. */
    Dialect.Style likely(char delimiter) {
        if (named != null) {
            return named;
        }
        return delimiter == '\t' && inDoubt && hasEscapes() ? Dialect.Style.TEXT : quoted;
    }

    /**
     * The style that the rest of the file shows, if it is not the one that its start was read in.
     */
    Dialect.@Nullable Style revise(Dialect dialect) {
        boolean open =
                named == null
                        && dialect.delimiter() == '\t'
                        && dialect.style() != Dialect.Style.TEXT;
        return open && hasEscapes() ? Dialect.Style.TEXT : null;
    }

    private boolean hasEscapes() {
        if (escapes == null) {
            List<String> nulls = file.options().layout().nullTexts();
            Backslashes backslashes = Backslashes.survey(file.source(), charset, '\t');
            escapes = backslashes.areEscapes(nulls.isEmpty() || nulls.contains("\\N"));
            if (escapes) {
                file.notes().add("backslashes are read as escapes (--input-format csv keeps them)");
            } else if (backslashes.mayBeEscapes()) {
                file.notes()
                        .add(
                                "backslashes are kept as text (--input-format text reads them as escapes)");
            }
        }
        return escapes;
    }

    private static boolean suggestsEscapes(byte[] sample) {
        if (!Words.contains(sample, '\\')) {
            return false;
        }
        String text = new String(sample, StandardCharsets.ISO_8859_1);
        return text.indexOf('\t') >= 0
                && Stream.of("\t\\N", "\\N\t", "\\\t", "\\\n").anyMatch(text::contains);
    }
}
