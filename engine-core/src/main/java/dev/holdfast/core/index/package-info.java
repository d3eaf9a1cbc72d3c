/**
 * The persistent structures under indexes: a hash table and an interval tree. They map hashes and
 * intervals to row ids and never see a key, so their callers compare the keys.
 */
@NullMarked
package dev.holdfast.core.index;

import org.jspecify.annotations.NullMarked;
