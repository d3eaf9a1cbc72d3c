package dev.holdfast.model;

import java.math.BigDecimal;

/**
 * The types of columns. The model knows only small integers: in a text column, n stands for n
 * copies of a letter, so that order, equality and adding one carry over.
 */
enum ValueKind {
    SMALLINT("smallint"),
    INTEGER("integer"),
    BIGINT("bigint"),
    DECIMAL("numeric(9,1)"),
    DOMAIN("modest"),
    TEXT("text"),
    VARCHAR("varchar(5)"),
    CHAR("char(5)");

    static final int MAX_LENGTH = 5;

    /** What a database needs before it can have columns of every kind. */
    static final String PRELUDE =
            "CREATE DOMAIN modest AS integer CHECK (VALUE <= " + MAX_LENGTH + ")";

    final String sql;

    ValueKind(String sql) {
        this.sql = sql;
    }

    boolean isText() {
        return this == TEXT || this == VARCHAR || this == CHAR;
    }

    boolean holds(Integer value) {
        return value == null
                || value <= MAX_LENGTH
                || (this != VARCHAR && this != CHAR && this != DOMAIN);
    }

    boolean canReference(ValueKind parent) {
        return isText() == parent.isText() && (this != DECIMAL || parent == DECIMAL);
    }

    String literal(Integer value) {
        return value == null ? "NULL" : isText() ? "'" + "é".repeat(value) + "'" : value.toString();
    }

    /** The value for a cell of any kind, as a database prints it. */
    static Integer read(String cell) {
        if (cell == null) {
            return null;
        }
        return cell.matches("é* *") ? cell.strip().length() : new BigDecimal(cell).intValueExact();
    }
}
