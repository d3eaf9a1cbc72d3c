package dev.holdfast.exec.run;

/** A definition changed after the statement was bound. The statement is undone and bound again. */
final class StaleCatalog extends RuntimeException {
    StaleCatalog() {
        super(null, null, false, false);
    }
}
