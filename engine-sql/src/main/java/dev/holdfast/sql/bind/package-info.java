/**
 * Resolves the names and types of statements against a catalog, and gives commands that the engine
 * can run.
 */
@NullMarked
package dev.holdfast.sql.bind;

import org.jspecify.annotations.NullMarked;
