/**
 * Runs CREATE, ALTER and DROP. It has the binder resolve their expressions, builds the new
 * definitions, and hands those to the engine's schema editor.
 */
@NullMarked
package dev.holdfast.sql.ddl;

import org.jspecify.annotations.NullMarked;
