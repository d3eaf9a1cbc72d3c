/**
 * Resolves the names and types of queries and changes against a catalog, and gives commands that
 * the engine can run. Each of scope, expr, query and change uses only those before it.
 */
@NullMarked
package dev.holdfast.sql.bind;

import org.jspecify.annotations.NullMarked;
