/**
 * SQL types. {@link dev.holdfast.core.type.TypeKind} lists them, and each has a {@link
 * dev.holdfast.core.type.DataType} that parses, prints, orders and stores its values. A boxed value
 * is null for NULL, and otherwise of the class that its DataType names.
 */
@NullMarked
package dev.holdfast.core.type;

import org.jspecify.annotations.NullMarked;
