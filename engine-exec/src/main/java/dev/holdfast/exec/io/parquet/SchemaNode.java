package dev.holdfast.exec.io.parquet;

import java.util.List;
import org.apache.parquet.format.SchemaElement;

/**
 * A field of a file's schema, without the groups that only wrap a list or a map.
 *
 * @param definition the least definition level at which it is not NULL
 * @param repetition for a list or a map, the repetition level of every element but its first
 * @param children a struct's fields, a list's element, or a map's key and value
 * @param firstLeaf the place of its first column among the columns of a row group
 */
record SchemaNode(
        Kind kind,
        SchemaElement element,
        int definition,
        int repetition,
        List<SchemaNode> children,
        int firstLeaf) {
    enum Kind {
        VALUE,
        STRUCT,
        LIST,
        MAP,
        UNSUPPORTED
    }

    String name() {
        return element.name;
    }

    /** The values in it, which are adjacent columns of a row group. */
    List<SchemaNode> leaves() {
        return kind == Kind.VALUE
                ? List.of(this)
                : children.stream().flatMap(child -> child.leaves().stream()).toList();
    }

    boolean isSupported() {
        return kind != Kind.UNSUPPORTED && children.stream().allMatch(SchemaNode::isSupported);
    }
}
