package dev.holdfast.cli;

import dev.holdfast.sql.session.SqlDatabase;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;

/** The mixin for {@code --memory}. */
public final class MemoryOption {
    @CommandLine.Option(
            names = "--memory",
            paramLabel = "SIZE",
            converter = Size.class,
            order = 90,
            description =
                    "The budget for data, indexes and batches, such as 512m or 4g. The default is the size of the Java heap.")
    private long bytes = SqlDatabase.defaultMemoryBudget();

    public long bytes() {
        return bytes;
    }

    static final class Size implements CommandLine.ITypeConverter<Long> {
        private static final Pattern SIZE = Pattern.compile("([1-9]\\d{0,8})([kmg])b?");

        @Override
        public Long convert(String text) {
            Matcher size = SIZE.matcher(text.toLowerCase(Locale.ROOT));
            if (!size.matches()) {
                throw new CommandLine.TypeConversionException(
                        "'" + text + "' is not a size such as 512m or 4g");
            }
            return Long.parseLong(size.group(1)) << (10 * ("kmg".indexOf(size.group(2)) + 1));
        }
    }
}
