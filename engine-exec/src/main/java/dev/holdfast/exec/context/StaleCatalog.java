package dev.holdfast.exec.context;

/** A definition changed after the statement was bound. The statement is undone and bound again. */
public final class StaleCatalog extends RuntimeException {
    StaleCatalog() {
        super(null, null, false, false);
    }
}
