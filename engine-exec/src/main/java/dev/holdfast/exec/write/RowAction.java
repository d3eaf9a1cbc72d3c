package dev.holdfast.exec.write;

/** What a statement did to a row. */
public enum RowAction {
    INSERT,
    UPDATE,
    DELETE
}
