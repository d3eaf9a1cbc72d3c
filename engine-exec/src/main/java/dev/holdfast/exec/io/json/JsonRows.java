package dev.holdfast.exec.io.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.expr.eval.Interpreter;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.Utf8;
import dev.holdfast.exec.io.csv.CellRow;
import dev.holdfast.exec.io.csv.CellRowReader;
import dev.holdfast.exec.io.detect.RejectsFile;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gives each member of a row's object to the column of its key, as text in PostgreSQL's form. */
final class JsonRows implements CellRowReader.Source {
    private static final int MAX_DEPTH = 500;
    private static final int MAX_KEY_LENGTH = 1024;

    /** Python writes NaN and Infinity, which a float column can hold. */
    private static final JsonFactory FACTORY =
            JsonFactory.builder()
                    .disable(JsonFactory.Feature.CHARSET_DETECTION)
                    .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
                    .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                    .streamReadConstraints(
                            StreamReadConstraints.builder()
                                    .maxNestingDepth(MAX_DEPTH)
                                    .maxNameLength(MAX_KEY_LENGTH)
                                    .maxNumberLength(Integer.MAX_VALUE)
                                    .maxStringLength(Integer.MAX_VALUE)
                                    .build())
                    .build();

    private final InputFile file;
    private final JsonSplitter text;
    private final ReadContext context;
    private final JsonKeys keys;
    private final List<ColumnDef> columns;
    private final List<Expr> defaults;
    private final BitSet given = new BitSet();
    private List<ColumnDef> absent = List.of();

    JsonRows(InputFile file, JsonSplitter text, ReadContext context) {
        this.file = file;
        this.text = text;
        this.context = context;
        this.keys = new JsonKeys(file);
        this.columns = file.expectedColumns();
        this.defaults = columns.stream().map(RowAssembler::defaultOf).toList();
    }

    /** The keys of all rows, in the order in which they first appear. */
    static Set<String> keys(JsonSplitter text) throws IOException {
        Set<String> keys = new LinkedHashSet<>();
        while (keys.size() <= JsonKeys.MAX_KEYS && text.next()) {
            try (JsonParser parser =
                    FACTORY.createParser(text.data, text.start, text.end - text.start)) {
                boolean isObject = parser.nextToken() == JsonToken.START_OBJECT;
                while (isObject && parser.nextFieldName() != null) {
                    keys.add(parser.currentName());
                    parser.nextToken();
                    parser.skipChildren();
                }
            } catch (JsonProcessingException e) {
                // Reading the rows reports it.
            }
        }
        return keys;
    }

    @Override
    public boolean read(CellRow row) {
        try {
            if (!text.next()) {
                absent = keys.finish();
                return false;
            }
            row.start(text.number);
            SqlException error = parse(row);
            if (error != null) {
                row.refuseRow(string(text.start, text.end), error);
                return true;
            }
        } catch (IOException e) {
            throw FileErrors.failed("read", file.source().name(), e);
        } catch (SqlException e) {
            throw FileErrors.naming(file.source().name(), e);
        }
        for (int field = given.nextClearBit(0);
                field < columns.size();
                field = given.nextClearBit(field + 1)) {
            if (context.marksOmittedValues()) {
                row.omit(field, RejectsFile.DEFAULT);
            } else {
                row.set(field, defaultText(defaults.get(field)));
            }
        }
        return true;
    }

    @Override
    public List<ColumnDef> absentColumns() {
        return absent;
    }

    /**
     * As text, a default is in the file of rejected rows too, where an empty field would be NULL.
     */
    private @Nullable String defaultText(Expr expression) {
        Object value =
                expression instanceof Expr.Constant constant
                        ? constant.value()
                        : Interpreter.valueOf(expression, context);
        return value == null ? null : ValueText.format(expression.type(), value, context.zone());
    }

    /** Returns why the row as a whole is bad, or null. */
    private @Nullable SqlException parse(CellRow row) throws IOException {
        try {
            Utf8.require(text.data, text.start, text.end);
        } catch (SqlException e) {
            return e.withHint("If the file is in another encoding, name it with --encoding.");
        }
        given.clear();
        try (JsonParser parser =
                FACTORY.createParser(text.data, text.start, text.end - text.start)) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                return SqlState.BAD_COPY_FILE_FORMAT.error("the row is not a JSON object");
            }
            for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
                int field = keys.fieldOf(key);
                parser.nextToken();
                if (field == JsonKeys.NO_COLUMN) {
                    parser.skipChildren();
                } else if (given.get(field)) {
                    return SqlState.BAD_COPY_FILE_FORMAT.error(
                            "the row gives column \""
                                    + columns.get(field).name()
                                    + "\" more than once");
                } else {
                    given.set(field);
                    readValue(parser, row, field);
                }
            }
            return parser.nextToken() == null
                    ? null
                    : SqlState.BAD_COPY_FILE_FORMAT.error("the line has more than one JSON value");
        } catch (StreamConstraintsException e) {
            return SqlState.BAD_COPY_FILE_FORMAT.error(
                    "the row has more than "
                            + MAX_DEPTH
                            + " levels, or a key of more than "
                            + MAX_KEY_LENGTH
                            + " bytes");
        } catch (JsonProcessingException e) {
            long at = e.getLocation() == null ? 0 : e.getLocation().getByteOffset();
            SqlException error =
                    SqlState.BAD_COPY_FILE_FORMAT
                            .error(
                                    (text.isolatesRows() ? "the line" : "row " + text.number)
                                            + " is not valid JSON")
                            .withDetail(
                                    "It stops being JSON near its byte " + Math.max(1, at) + ".");
            if (!text.isolatesRows()) {
                throw error;
            }
            return error;
        }
    }

    private void readValue(JsonParser parser, CellRow row, int field) throws IOException {
        JsonToken token = parser.currentToken();
        if (token == JsonToken.VALUE_NULL) {
            return;
        }
        SqlType type = columns.get(field).type();
        int from = offset(parser.currentTokenLocation());
        JsonStreamContext object =
                token.isStructStart()
                        ? parser.getParsingContext().getParent()
                        : parser.getParsingContext();
        try {
            String value =
                    type.isArray() && token == JsonToken.START_ARRAY
                            ? arrayText(parser, type.element())
                            : valueText(parser, type);
            if ((token == JsonToken.VALUE_STRING && !type.kind().isJson()) || type.isArray()) {
                row.setString(field, value);
            } else {
                row.set(field, value);
            }
        } catch (SqlException e) {
            while (!object.equals(parser.getParsingContext())) {
                parser.nextToken();
            }
            row.refuse(field, written(parser, from), e);
        }
    }

    private String arrayText(JsonParser parser, SqlType element) throws IOException {
        StringBuilder array = new StringBuilder("{");
        for (JsonToken token = parser.nextToken();
                token != JsonToken.END_ARRAY;
                token = parser.nextToken()) {
            array.append(array.length() > 1 ? "," : "");
            if (token == JsonToken.VALUE_NULL) {
                array.append("NULL");
            } else if (token == JsonToken.START_ARRAY && !element.kind().isJson()) {
                throw SqlState.INVALID_TEXT_REPRESENTATION
                        .error("an array of " + element + " cannot hold an array")
                        .withHint("Use a json column.");
            } else {
                array.append('"')
                        .append(
                                valueText(parser, element)
                                        .replace("\\", "\\\\")
                                        .replace("\"", "\\\""))
                        .append('"');
            }
        }
        return array.append('}').toString();
    }

    private String valueText(JsonParser parser, SqlType type) throws IOException {
        JsonToken token = parser.currentToken();
        TypeKind kind = type.kind();
        if (kind.isJson() || (token.isStructStart() && kind.isText())) {
            return written(parser, offset(parser.currentTokenLocation()));
        }
        if (token == JsonToken.VALUE_STRING) {
            return ValueText.checkedText(parser.getText());
        }
        if (token.isStructStart()) {
            throw mismatch(token == JsonToken.START_ARRAY ? "array" : "object", type);
        }
        String value = parser.getText();
        if (token.isBoolean()) {
            if (kind == TypeKind.BYTEA) {
                throw mismatch("boolean", type);
            }
            return value;
        }
        if (!kind.isNumber() && !Character.isDigit(value.charAt(value.length() - 1))) {
            throw mismatch(value, type).withHint("Write null for a missing value.");
        }
        // A count of seconds or milliseconds could pass for a date without separators, and does not
        // say its unit.
        if (kind == TypeKind.INTERVAL
                || kind == TypeKind.DATE
                || kind == TypeKind.TIME
                || kind == TypeKind.TIMESTAMP
                || kind == TypeKind.TIMESTAMPTZ
                || kind == TypeKind.BYTEA
                || type.isArray()) {
            throw mismatch("number", type).withHint("Write it as a string.");
        }
        return token == JsonToken.VALUE_NUMBER_FLOAT && kind.isInteger()
                ? wholeOrSame(value)
                : value;
    }

    /** Writers that have only floats give 12 as 12.0 or 1.2e1. */
    private static String wholeOrSame(String number) {
        try {
            return number.length() > 64 || !number.matches("[-\\d.]+(?:[eE][-+]?\\d{1,2})?")
                    ? number
                    : new BigDecimal(number).toBigIntegerExact().toString();
        } catch (ArithmeticException hasFraction) {
            return number;
        }
    }

    private static SqlException mismatch(String what, SqlType type) {
        return SqlState.INVALID_TEXT_REPRESENTATION.error(
                "a JSON " + what + " is no value of type " + type);
    }

    /** Passes over the current value, and returns the row's text from an offset up to its end. */
    private String written(JsonParser parser, int from) throws IOException {
        JsonToken token = parser.skipChildren().currentToken();
        parser.finishToken();
        return string(
                from,
                token.isNumeric()
                        ? from + parser.getTextLength()
                        : offset(parser.currentLocation()));
    }

    private int offset(JsonLocation location) {
        return text.start + (int) location.getByteOffset();
    }

    private String string(int from, int to) {
        return new String(text.data, from, to - from, StandardCharsets.UTF_8);
    }
}
