/**
 * Calls the functions and procedures that users define, and checks their bodies when they are
 * created. Each of frame, plpgsql and this package uses only those before it.
 */
@NullMarked
package dev.holdfast.sql.routine;

import org.jspecify.annotations.NullMarked;
