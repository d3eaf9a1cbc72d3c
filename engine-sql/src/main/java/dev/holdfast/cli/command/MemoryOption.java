package dev.holdfast.cli.command;

import dev.holdfast.sql.session.MemorySize;
import dev.holdfast.sql.session.SqlDatabase;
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
        @Override
        public Long convert(String text) {
            return MemorySize.parse(text)
                    .orElseThrow(
                            () ->
                                    new CommandLine.TypeConversionException(
                                            "'" + text + "' is not a size such as 512m or 4g"));
        }
    }
}
