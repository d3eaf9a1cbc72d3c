/**
 * The catalog as ordinary tables of the store, under the same transactions, log and checkpoints as
 * all other rows.
 */
@NullMarked
package dev.holdfast.catalog.system;

import org.jspecify.annotations.NullMarked;
