/**
 * Writes expressions and definitions as SQL text, for errors, the catalog views, describe and
 * dumps.
 */
@NullMarked
package dev.holdfast.catalog.text;

import org.jspecify.annotations.NullMarked;
