package dev.holdfast.sql.copy;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.io.binary.BinaryCopyWriter;
import dev.holdfast.exec.io.csv.CopyText;
import dev.holdfast.exec.io.csv.Dialect;
import dev.holdfast.exec.io.csv.Transcoder;
import dev.holdfast.exec.io.format.FileFormat;
import dev.holdfast.exec.io.ipc.IpcWriter;
import dev.holdfast.exec.io.parquet.write.ParquetWriter;
import dev.holdfast.exec.load.CopyFrom;
import dev.holdfast.exec.load.CopyTo;
import dev.holdfast.sql.ast.CopySyntax;
import dev.holdfast.sql.ast.Name;
import java.nio.charset.Charset;
import java.time.ZoneOffset;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** The options of one COPY. Each is checked against the direction and the format. */
final class CopyOptions {
    private static final Set<String> CSV_ONLY =
            Set.of("quote", "escape", "force_quote", "force_not_null", "force_null");
    private static final Set<String> TEXTUAL =
            Set.of("delimiter", "null", "default", "header", "encoding");
    private static final Set<String> GENERAL =
            Set.of("format", "freeze", "on_error", "reject_limit", "reject_table", "log_verbosity");
    private static final Set<String> READING_ONLY =
            Set.of("force_not_null", "force_null", "on_error", "default");

    private final Map<String, CopySyntax.Option> options = new LinkedHashMap<>();
    private final boolean reads;
    private final FileFormat format;

    /** Arrow is written as a stream under this name. Either kind is read under either name. */
    private final boolean arrowStream;

    /**
     * PostgreSQL's binary format, which only COPY reads and writes. {@code format} then means
     * nothing.
     */
    private final boolean binary;

    CopyOptions(CopySyntax copy) {
        for (CopySyntax.Option option : copy.options()) {
            if (!CSV_ONLY.contains(option.name())
                    && !TEXTUAL.contains(option.name())
                    && !GENERAL.contains(option.name())) {
                throw SqlState.SYNTAX_ERROR
                        .error("option \"" + option.name() + "\" not recognized")
                        .at(option.offset());
            }
            if (options.put(option.name(), option) != null) {
                throw SqlState.SYNTAX_ERROR
                        .error("conflicting or redundant options")
                        .at(option.offset());
            }
        }
        String formatName = text("format", "text");
        if (formatName.equals("json")) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("COPY format \"" + formatName + "\" is not supported")
                    .withHint(
                            copy.reads()
                                    ? "FORMAT jsonl reads JSON Lines, and a JSON array of objects."
                                    : null);
        }
        this.reads = copy.reads();
        this.arrowStream = formatName.equalsIgnoreCase("arrow_stream");
        this.binary = formatName.equals("binary");
        this.format =
                binary
                        ? FileFormat.TEXT
                        : arrowStream ? FileFormat.ARROW : choice("format", FileFormat.TEXT);
        options.keySet().forEach(this::requireApplicable);
    }

    FileFormat format() {
        return format;
    }

    boolean isBinary() {
        return binary;
    }

    CopyStreams.Shape shape(int columns) {
        return new CopyStreams.Shape(columns, !isTextual(), binary || isTextual());
    }

    CopyTo.Format writer(List<String> columns) {
        if (binary) {
            return BinaryCopyWriter::write;
        }
        return switch (format) {
            case TEXT, CSV -> textForm(columns)::write;
            case JSONL, XLSX ->
                    throw unsupported(
                            "COPY TO in format \"" + text("format", "") + "\" is not supported");
            case ARROW -> new IpcWriter(!arrowStream)::write;
            case PARQUET -> ParquetWriter::write;
        };
    }

    boolean isTextual() {
        return !binary && (format == FileFormat.TEXT || format == FileFormat.CSV);
    }

    /** {@code columns} are the names of those that are copied. */
    CopyText textForm(List<String> columns) {
        Charset charset = Transcoder.named(text("encoding", "UTF8"));
        if (charset == null || !charset.canEncode()) {
            throw invalid("argument to option \"encoding\" must be a valid encoding name");
        }
        boolean match = options.containsKey("header") && flagText("header").equals("match");
        if (match && !reads) {
            throw unsupported("cannot use \"match\" with HEADER in COPY TO");
        }
        return new CopyText(
                dialect(),
                charset,
                match ? 1 : headerLines(),
                match,
                chosen("force_quote", columns),
                chosen("force_not_null", columns),
                chosen("force_null", columns));
    }

    CopyFrom.Tolerance tolerance() {
        CopyFrom.OnError onError = choice("on_error", CopyFrom.OnError.STOP);
        long limit =
                (Long)
                        ValueText.parse(
                                SqlType.BIGINT,
                                text("reject_limit", Long.toString(Long.MAX_VALUE)),
                                ZoneOffset.UTC);
        if (limit <= 0) {
            throw invalid("REJECT_LIMIT (" + limit + ") must be greater than zero");
        }
        if (options.containsKey("reject_limit")
                && onError != CopyFrom.OnError.IGNORE
                && onError != CopyFrom.OnError.REJECT) {
            throw invalid("COPY REJECT_LIMIT requires ON_ERROR to be set to IGNORE or REJECT");
        }
        if (options.containsKey("reject_table") && onError != CopyFrom.OnError.REJECT) {
            throw invalid("COPY REJECT_TABLE requires ON_ERROR to be set to REJECT");
        }
        return new CopyFrom.Tolerance(
                onError, limit, choice("log_verbosity", CopyFrom.Verbosity.DEFAULT));
    }

    /** Refuses a name in an option's list that is no column of the table at all. */
    void requireColumnsOf(TableDef table) {
        options.values().stream()
                .filter(option -> option.isList() && option.name().startsWith("force_"))
                .forEach(option -> option.values().forEach(table::column));
    }

    @Nullable Name rejectTable() {
        CopySyntax.Option option = options.get("reject_table");
        if (option != null && !option.isList() && option.values().size() == 2) {
            return new Name(option.values().get(0), option.values().get(1));
        }
        return option == null ? null : new Name(null, text("reject_table", ""));
    }

    private void requireApplicable(String name) {
        String subject = "COPY " + name.toUpperCase(Locale.ROOT);
        if (CSV_ONLY.contains(name) && format != FileFormat.CSV) {
            throw unsupported(subject + " requires CSV mode");
        }
        if (binary && (name.equals("delimiter") || name.equals("null") || name.equals("default"))) {
            throw SqlState.SYNTAX_ERROR.error(
                    "cannot specify " + name.toUpperCase(Locale.ROOT) + " in BINARY mode");
        }
        if (binary
                && name.equals("on_error")
                && choice(name, CopyFrom.OnError.STOP) != CopyFrom.OnError.STOP) {
            throw SqlState.SYNTAX_ERROR.error("only ON_ERROR STOP is allowed in BINARY mode");
        }
        if (TEXTUAL.contains(name) && !isTextual()) {
            throw unsupported(subject + " requires TEXT or CSV mode");
        }
        if (reads && name.equals("force_quote")) {
            throw unsupported(subject + " cannot be used with COPY FROM");
        }
        // FREEZE only tunes PostgreSQL's storage.
        boolean freezes = name.equals("freeze") && !flagText(name).matches("false|off|0");
        if (freezes && !flagText(name).matches("true|on|1")) {
            throw SqlState.SYNTAX_ERROR.error("freeze requires a Boolean value");
        }
        if (!reads && (freezes || READING_ONLY.contains(name))) {
            throw (name.equals("default")
                            ? SqlState.FEATURE_NOT_SUPPORTED
                            : SqlState.INVALID_PARAMETER_VALUE)
                    .error(subject + " cannot be used with COPY TO");
        }
    }

    private Dialect dialect() {
        boolean csv = format == FileFormat.CSV;
        char delimiter = character("delimiter", csv ? ',' : '\t');
        char quote = character("quote", '"');
        if (delimiter == '\n' || delimiter == '\r') {
            throw invalid("COPY delimiter cannot be newline or carriage return");
        }
        if (!csv && "\\.abcdefghijklmnopqrstuvwxyz0123456789".indexOf(delimiter) >= 0) {
            throw invalid("COPY delimiter cannot be \"" + delimiter + "\"");
        }
        if (csv && (delimiter == quote || quote == '\n' || quote == '\r')) {
            throw invalid(
                    delimiter == quote
                            ? "COPY delimiter and quote must be different"
                            : "COPY quote cannot be newline or carriage return");
        }
        String nullText = marker("null", csv ? "" : "\\N", delimiter, quote);
        String defaultText =
                options.containsKey("default") ? marker("default", "", delimiter, quote) : null;
        if (nullText.equals(defaultText)) {
            throw unsupported("NULL specification and DEFAULT specification cannot be the same");
        }
        return new Dialect(
                csv ? Dialect.Style.CSV : Dialect.Style.TEXT,
                (byte) delimiter,
                (byte) quote,
                (byte) character("escape", quote),
                List.of(nullText),
                defaultText,
                Dialect.MAX_ROW_BYTES);
    }

    private String marker(String name, String otherwise, char delimiter, char quote) {
        String text = text(name, otherwise);
        String place =
                " must not appear in the " + name.toUpperCase(Locale.ROOT) + " specification";
        if (text.contains("\n") || text.contains("\r")) {
            throw invalid("COPY " + name + " representation cannot use newline or carriage return");
        }
        if (text.indexOf(delimiter) >= 0) {
            throw invalid("COPY delimiter character" + place);
        }
        if (format == FileFormat.CSV && text.indexOf(quote) >= 0) {
            throw invalid("CSV quote character" + place);
        }
        return text;
    }

    private long headerLines() {
        String text = options.containsKey("header") ? flagText("header") : "false";
        long lines =
                switch (text) {
                    case "true", "on" -> 1;
                    case "false", "off" -> 0;
                    default -> {
                        if (!text.matches("-?\\d{1,18}")) {
                            throw SqlState.SYNTAX_ERROR.error(
                                    "header requires a Boolean value, an integer value greater than or equal to zero, or the string \"match\"");
                        }
                        yield Long.parseLong(text);
                    }
                };
        if (lines < 0) {
            throw invalid("a negative integer value cannot be specified for header");
        }
        if (lines > 1 && !reads) {
            throw unsupported("cannot use multi-line header in COPY TO");
        }
        return lines;
    }

    private IntPredicate chosen(String name, List<String> columns) {
        CopySyntax.Option option = options.get(name);
        BitSet places = new BitSet();
        if (option != null && !option.isList()) {
            if (!option.values().equals(List.of("*"))) {
                throw invalid("argument to option \"" + name + "\" must be a list of column names");
            }
            return place -> true;
        }
        for (String column : option == null ? List.<String>of() : option.values()) {
            if (!columns.contains(column)) {
                throw SqlState.INVALID_COLUMN_REFERENCE.error(
                        name.toUpperCase(Locale.ROOT)
                                + " column \""
                                + column
                                + "\" not referenced by COPY");
            }
            places.set(columns.indexOf(column));
        }
        return places::get;
    }

    private <T extends Enum<T>> T choice(String name, T otherwise) {
        String text = text(name, otherwise.name());
        for (T choice : otherwise.getDeclaringClass().getEnumConstants()) {
            if (choice.name().equalsIgnoreCase(text)) {
                return choice;
            }
        }
        throw invalid(
                "COPY "
                        + (name.equals("format") ? name : name.toUpperCase(Locale.ROOT))
                        + " \""
                        + text
                        + "\" not recognized");
    }

    private char character(String name, char otherwise) {
        String text = text(name, String.valueOf(otherwise));
        if (text.length() != 1 || text.charAt(0) > Byte.MAX_VALUE) {
            throw unsupported("COPY " + name + " must be a single one-byte character");
        }
        return text.charAt(0);
    }

    /** The argument of an option that is true without one. */
    private String flagText(String name) {
        CopySyntax.Option option = options.get(name);
        return option != null && option.values().isEmpty()
                ? "true"
                : text(name, "false").toLowerCase(Locale.ROOT);
    }

    private String text(String name, String otherwise) {
        CopySyntax.Option option = options.get(name);
        if (option != null && option.values().size() != 1) {
            throw SqlState.SYNTAX_ERROR.error(name + " requires a parameter").at(option.offset());
        }
        return option == null ? otherwise : option.values().get(0);
    }

    private static SqlException invalid(String message) {
        return SqlState.INVALID_PARAMETER_VALUE.error(message);
    }

    private static SqlException unsupported(String message) {
        return SqlState.FEATURE_NOT_SUPPORTED.error(message);
    }
}
