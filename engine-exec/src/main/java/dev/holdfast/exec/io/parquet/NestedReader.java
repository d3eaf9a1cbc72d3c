package dev.holdfast.exec.io.parquet;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.JsonText;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.io.arrow.ValueConverter;
import dev.holdfast.exec.io.parquet.SchemaNode.Kind;
import dev.holdfast.exec.io.parquet.page.Workspace;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Puts lists, structs and maps together from the levels of their columns. A list for an array
 * column becomes an array, and everything else JSON.
 */
final class NestedReader implements FieldReader {
    private final SchemaNode root;
    private final boolean asArray;

    private final List<LeafCursor> cursors = new ArrayList<>();
    private final StringBuilder json = new StringBuilder();
    private final long[] entriesPerRow;

    /** The first bad value in the row that is being read. */
    private @Nullable SqlException error;

    NestedReader(SchemaNode root, SqlType wanted, Workspace workspace, Arena arena) {
        this.root = root;
        this.asArray = wanted.isArray();

        for (SchemaNode leaf : root.leaves()) {
            // In JSON, bytes with no annotation stay bytes, and a UUID is its text.
            SqlType inJson = LeafType.isUuid(leaf.element()) ? SqlType.UUID : SqlType.BYTEA;
            SqlType type = asArray && element().kind() == Kind.VALUE ? wanted.element() : inJson;
            cursors.add(new LeafCursor(new LeafReader(leaf, type, workspace, arena), arena));
        }
        this.entriesPerRow = new long[cursors.size()];
    }

    /** Whether a column of this type can take a field that is not a plain value. */
    static boolean suits(SchemaNode field, SqlType column) {
        if (column.isArray()) {
            return field.kind() == Kind.LIST
                    && (field.children().get(0).kind() == Kind.VALUE
                            || suits(field.children().get(0), column.element()));
        }
        return column.kind().isJson();
    }

    @Override
    public SqlType type() {
        if (!asArray) {
            return SqlType.JSON;
        }
        return SqlType.arrayOf(
                element().kind() == Kind.VALUE ? cursors.get(0).type() : SqlType.JSON);
    }

    @Override
    public void open(FileChannel channel, Footer.RowGroup group) {
        for (int i = 0; i < cursors.size(); i++) {
            cursors.get(i).open(channel, group);
            entriesPerRow[i] =
                    Math.min(
                            Integer.MAX_VALUE,
                            group.chunks().get(root.firstLeaf() + i).entries() / group.rows());
        }
    }

    @Override
    public long bytesPerRow() throws IOException {
        long bytes = 0;
        for (int i = 0; i < cursors.size(); i++) {
            bytes +=
                    Math.min(
                            Integer.MAX_VALUE,
                            entriesPerRow[i] * (Long.BYTES + cursors.get(i).bytesPerEntry()));
        }
        return bytes;
    }

    @Override
    public void read(int rows, Vector target, ValueConverter.Faults faults) throws IOException {
        target.reserve(rows);
        for (int row = 0; row < rows; row++) {
            Object value = nextRow();
            target.set(row, error == null ? value : null);
            if (error != null) {
                faults.add(row, ValueConverter.NO_TEXT, error);
            }
        }
    }

    @Override
    public void skip(long rows) throws IOException {
        for (LeafCursor cursor : cursors) {
            for (long row = 0; row < rows; row++) {
                do {
                    cursor.take(cursor.repetition(), cursor.definition());
                } while (cursor.repetition() != 0);
            }
        }
    }

    @Override
    public void requireEnd() {
        if (!cursors.stream().allMatch(LeafCursor::isAtEnd)) {
            throw LeafCursor.badLevels();
        }
    }

    private @Nullable Object nextRow() throws IOException {
        error = null;
        if (takeNull(root, 0, 0)) {
            return null;
        }
        return asArray ? array() : jsonText(root, 0);
    }

    private List<@Nullable Object> array() throws IOException {
        List<@Nullable Object> elements = new ArrayList<>();
        if (takeEmpty(root, 0)) {
            return elements;
        }
        SchemaNode element = element();
        long bytes = 0;
        int repetition = 0;
        do {
            if (takeNull(element, repetition, root.definition() + 1)) {
                elements.add(null);
            } else if (element.kind() == Kind.VALUE) {
                elements.add(takeValue(element, repetition));
                bytes += cursor(element).valueBytes();
            } else {
                elements.add(jsonText(element, repetition));
                bytes += json.length();
            }
            ArrayValues.requireRoom(elements.size(), bytes);
            repetition = root.repetition();
        } while (cursor(root).repetition() == repetition);
        return elements;
    }

    private String jsonText(SchemaNode node, int repetition) throws IOException {
        json.setLength(0);
        appendPresent(node, repetition);
        return json.toString();
    }

    /**
     * @param repetition the level that its first entry must have
     * @param floor the definition level that its parent has shown
     */
    private void append(SchemaNode node, int repetition, int floor) throws IOException {
        if (takeNull(node, repetition, floor)) {
            json.append("null");
        } else {
            appendPresent(node, repetition);
        }
        ValueText.checkedSize(json.length());
    }

    private void appendPresent(SchemaNode node, int repetition) throws IOException {
        switch (node.kind()) {
            case VALUE -> appendValue(node, takeValue(node, repetition));
            case STRUCT -> appendStruct(node, repetition);
            default -> appendElements(node, repetition);
        }
    }

    private void appendStruct(SchemaNode struct, int repetition) throws IOException {
        String before = "{";
        for (SchemaNode field : struct.children()) {
            json.append(before).append(JsonText.format(field.name())).append(": ");
            append(field, repetition, struct.definition());
            before = ", ";
        }
        json.append('}');
    }

    private void appendElements(SchemaNode node, int firstRepetition) throws IOException {
        boolean map = node.kind() == Kind.MAP;
        json.append(map ? '{' : '[');
        int repetition = firstRepetition;
        for (boolean more = !takeEmpty(node, repetition); more; ) {
            int start = json.length();
            append(node.children().get(0), repetition, node.definition() + 1);
            if (map) {
                quoteKey(start);
                json.append(": ");
                append(node.children().get(1), repetition, node.definition() + 1);
            }
            repetition = node.repetition();
            more = cursor(node).repetition() == repetition;
            json.append(more ? ", " : "");
        }
        json.append(map ? '}' : ']');
    }

    /** JSON's keys are strings, and a map's may be anything. */
    private void quoteKey(int start) {
        if (json.charAt(start) != '"') {
            json.replace(start, json.length(), JsonText.format(json.substring(start)));
        }
    }

    private void appendValue(SchemaNode leaf, @Nullable Object value) {
        if (!(LeafType.isJson(leaf.element()) && value instanceof String document)) {
            json.append(ValueConverter.json(cursor(leaf).type(), value, false));
            return;
        }
        try {
            json.append(JsonText.checked(document));
        } catch (SqlException notJson) {
            json.append("null");
            error = error == null ? notJson : error;
        }
    }

    private @Nullable Object takeValue(SchemaNode leaf, int repetition) throws IOException {
        LeafCursor cursor = cursor(leaf);
        cursor.take(repetition, leaf.definition());
        error = error == null ? cursor.error() : error;
        return cursor.value();
    }

    private boolean takeNull(SchemaNode node, int repetition, int floor) throws IOException {
        boolean isNull = cursor(node).definition() < node.definition();
        if (isNull) {
            takeAll(node, repetition, floor);
        }
        return isNull;
    }

    private boolean takeEmpty(SchemaNode list, int repetition) throws IOException {
        boolean isEmpty = cursor(list).definition() == list.definition();
        if (isEmpty) {
            takeAll(list, repetition, list.definition());
        }
        return isEmpty;
    }

    /** A NULL or an empty list has one entry in each column below it. */
    private void takeAll(SchemaNode node, int repetition, int definition) throws IOException {
        if (node.kind() == Kind.VALUE) {
            cursor(node).take(repetition, definition);
        }
        for (SchemaNode child : node.children()) {
            takeAll(child, repetition, definition);
        }
    }

    private LeafCursor cursor(SchemaNode node) {
        return cursors.get(node.firstLeaf() - root.firstLeaf());
    }

    private SchemaNode element() {
        return root.children().get(0);
    }
}
