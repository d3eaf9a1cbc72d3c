package dev.holdfast.exec.io.parquet;

import static dev.holdfast.exec.io.parquet.page.MalformedParquet.required;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.parquet.SchemaNode.Kind;
import dev.holdfast.exec.io.parquet.page.MalformedParquet;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;

/** Makes a tree of the footer's schema, which lists its elements depth first. */
final class SchemaParser {
    private static final int MAX_DEPTH = 100;

    private final Iterator<SchemaElement> elements;
    private int leaves;

    private record Group(SchemaElement element, List<Group> children, int firstLeaf) {
        boolean isRepeated() {
            return element.repetition_type == FieldRepetitionType.REPEATED;
        }
    }

    private SchemaParser(List<SchemaElement> elements) {
        this.elements = elements.iterator();
    }

    /** The top-level fields. */
    static List<SchemaNode> parse(List<SchemaElement> elements) {
        SchemaParser parser = new SchemaParser(elements);
        Group root = parser.group(0);
        if (parser.elements.hasNext()) {
            throw new MalformedParquet("its schema has fields that belong to no group");
        }
        return fields(root, 0, 0);
    }

    private Group group(int depth) {
        if (!elements.hasNext()) {
            throw new MalformedParquet("its schema has fewer fields than it claims");
        }
        if (depth > MAX_DEPTH) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                    "its schema is nested more than " + MAX_DEPTH + " levels deep");
        }
        SchemaElement element = elements.next();
        Group group = new Group(element, new ArrayList<>(), leaves);
        for (int i = 0; i < element.num_children; i++) {
            group.children().add(group(depth + 1));
        }
        if (group.children().isEmpty() && element.isSetType()) {
            leaves++;
        }
        return group;
    }

    private static List<SchemaNode> fields(Group group, int definition, int repetition) {
        return group.children().stream()
                .map(child -> field(child, definition, repetition))
                .toList();
    }

    /** The levels are those of its parent. A repeated field with no annotation is a list. */
    private static SchemaNode field(Group field, int definition, int repetition) {
        return switch (required(field.element().repetition_type, "the repetition of a field")) {
            case REQUIRED -> content(field, definition, repetition);
            case OPTIONAL -> content(field, definition + 1, repetition);
            case REPEATED ->
                    node(
                            Kind.LIST,
                            field,
                            definition,
                            repetition + 1,
                            List.of(content(field, definition + 1, repetition + 1)));
        };
    }

    /** The levels are its own. */
    private static SchemaNode content(Group field, int definition, int repetition) {
        SchemaElement element = field.element();
        if (field.children().isEmpty()) {
            return node(
                    element.isSetType() ? Kind.VALUE : Kind.UNSUPPORTED,
                    field,
                    definition,
                    repetition,
                    List.of());
        }
        LogicalType logical = Objects.requireNonNullElseGet(element.logicalType, LogicalType::new);
        ConvertedType converted = element.converted_type;
        Group inner = field.children().get(0);
        if (field.children().size() == 1 && inner.isRepeated()) {
            if (logical.isSetLIST() || converted == ConvertedType.LIST) {
                return node(
                        Kind.LIST,
                        field,
                        definition,
                        repetition + 1,
                        isElement(inner, element.name)
                                ? List.of(content(inner, definition + 1, repetition + 1))
                                : fields(inner, definition + 1, repetition + 1));
            }
            int parts = inner.children().size();
            boolean map =
                    logical.isSetMAP()
                            || converted == ConvertedType.MAP
                            || converted == ConvertedType.MAP_KEY_VALUE;
            if (map && (parts == 1 || parts == 2)) {
                // A map with no values is a list of its keys.
                return node(
                        parts == 2 ? Kind.MAP : Kind.LIST,
                        field,
                        definition,
                        repetition + 1,
                        fields(inner, definition + 1, repetition + 1));
            }
        }
        return node(
                logical.isSetVARIANT() ? Kind.UNSUPPORTED : Kind.STRUCT,
                field,
                definition,
                repetition,
                fields(field, definition, repetition));
    }

    /**
     * The format's rules for old lists, whose repeated field is the element and not a group around
     * it.
     */
    private static boolean isElement(Group repeated, String listName) {
        String name = repeated.element().name;
        return repeated.children().size() != 1
                || repeated.children().get(0).isRepeated()
                || name.equals("array")
                || name.equals(listName + "_tuple");
    }

    private static SchemaNode node(
            Kind kind, Group field, int definition, int repetition, List<SchemaNode> children) {
        return new SchemaNode(
                kind, field.element(), definition, repetition, children, field.firstLeaf());
    }
}
