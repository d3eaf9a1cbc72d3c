/**
 * Pages, the cache that keeps them within the memory budget, and the data file behind it. A page is
 * never overwritten in place while a checkpoint names it.
 */
@NullMarked
package dev.holdfast.core.page;

import org.jspecify.annotations.NullMarked;
