package dev.holdfast.model;

/**
 * The order in which the parts of a statement happen.
 *
 * <p>Holdfast writes a set of rows at a time, and judges keys and NO ACTION on the statement's
 * result. It may take competing referential actions in any order. PostgreSQL writes and judges a
 * row at a time, with its actions in order of creation, and may meet the rows in any order.
 *
 * @param shuffle picks one of the permitted orders; 0 is the plainest
 */
record Schedule(boolean rowAtATime, int shuffle) {
    static final Schedule PLAIN = new Schedule(false, 0);
}
