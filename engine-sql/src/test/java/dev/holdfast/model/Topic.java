package dev.holdfast.model;

import java.util.Set;

/** The kinds of rule that a run must be seen to exercise. */
enum Topic {
    NOT_NULL,
    CHECK,
    KEY,
    FOREIGN_KEY,
    EXCLUSION,
    PARTIAL_INDEX,
    EXPRESSION_INDEX,
    TEMPORAL_KEY,
    PERIOD_FOREIGN_KEY,
    TRIGGER,
    DEFERRED_TRIGGER,
    TRIGGER_WITH_WHEN,
    GENERATED_COLUMN,
    LENGTH,
    DOMAIN,
    ENUM,
    ARRAY,
    JSON;

    static Set<Topic> of(ValueKind kind) {
        return switch (kind) {
            case VARCHAR, CHAR -> Set.of(LENGTH);
            case DOMAIN -> Set.of(DOMAIN);
            case ENUM -> Set.of(ENUM);
            case DIGITS, WORDS -> Set.of(ARRAY);
            case JSON, JSONB -> Set.of(JSON);

            default -> Set.of();
        };
    }
}
