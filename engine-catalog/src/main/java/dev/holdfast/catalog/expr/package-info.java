/**
 * The typed expression tree. Every conversion in it is explicit, and columns are named by position,
 * so a rename changes no expression.
 */
@NullMarked
package dev.holdfast.catalog.expr;

import org.jspecify.annotations.NullMarked;
