package dev.holdfast.exec.query.join;

/** Which rows a join gives. */
public enum JoinKind {
    INNER,
    LEFT,
    RIGHT,
    FULL,
    /** The left rows that have a match, once each. */
    SEMI,
    /** The left rows that have none. */
    ANTI;

    public boolean keepsLeft() {
        return this == LEFT || this == FULL;
    }

    public boolean keepsRight() {
        return this == RIGHT || this == FULL;
    }

    boolean givesPairs() {
        return this != SEMI && this != ANTI;
    }

    public static JoinKind keeping(boolean left, boolean right) {
        return left ? (right ? FULL : LEFT) : (right ? RIGHT : INNER);
    }
}
