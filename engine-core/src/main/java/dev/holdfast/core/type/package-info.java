/**
 * SQL types: how each is laid out, ordered, and read from and written as text. A boxed value is
 * null for NULL and otherwise of the class that its {@link dev.holdfast.core.type.TypeKind} names.
 */
@NullMarked
package dev.holdfast.core.type;

import org.jspecify.annotations.NullMarked;
