package dev.holdfast.core.table;

/** The strength of a lock on a row, weakest first. These are PostgreSQL's row locks. */
public enum RowLock {
    /** Keeps the row where it is, and so lets others update it in place. */
    KEY_SHARE,
    SHARE,
    /** What an update in place takes. */
    NO_KEY_UPDATE,
    /** What an insert and a delete take. */
    UPDATE;

    /** Such as {@code FOR KEY SHARE}. */
    public String clause() {
        return "FOR " + name().replace('_', ' ');
    }

    boolean conflictsWith(RowLock other) {
        return switch (this) {
            case KEY_SHARE -> other == UPDATE;
            case SHARE -> other.covers(NO_KEY_UPDATE);
            case NO_KEY_UPDATE -> other.covers(SHARE);
            case UPDATE -> true;
        };
    }

    boolean covers(RowLock other) {
        return compareTo(other) >= 0;
    }
}
