package dev.holdfast.exec.query.join;

import java.util.Locale;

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

    /** What EXPLAIN calls such a join. */
    String title() {
        String word = name().charAt(0) + name().substring(1).toLowerCase(Locale.ROOT);
        return this == INNER ? "Join" : word + " Join";
    }

    boolean givesPairs() {
        return this != SEMI && this != ANTI;
    }

    public static JoinKind keeping(boolean left, boolean right) {
        return left ? (right ? FULL : LEFT) : (right ? RIGHT : INNER);
    }
}
