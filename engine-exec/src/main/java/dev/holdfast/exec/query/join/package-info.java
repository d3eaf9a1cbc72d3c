/**
 * Plans and runs joins. All the plans of one FROM clause share one numbering of columns, and each
 * fills only its own, so joins can be reordered without renumbering anything.
 */
@NullMarked
package dev.holdfast.exec.query.join;

import org.jspecify.annotations.NullMarked;
