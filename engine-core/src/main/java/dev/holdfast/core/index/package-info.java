/**
 * The persistent hash table under every index. It maps a 32-bit hash to row ids and never sees a
 * key: its callers compare those.
 */
@NullMarked
package dev.holdfast.core.index;

import org.jspecify.annotations.NullMarked;
