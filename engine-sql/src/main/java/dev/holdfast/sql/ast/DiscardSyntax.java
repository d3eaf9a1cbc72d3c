package dev.holdfast.sql.ast;

/** DISCARD, with which a pool makes a session as good as new. */
public record DiscardSyntax(Target target) implements Statement {
    /** What is discarded. */
    public enum Target {
        ALL,
        PLANS,
        SEQUENCES,
        TEMP
    }
}
