/**
 * Works out a schema for files that have none. Shapes, names and a sample only propose rules. A
 * rule is kept once it has held on every row, as the readers of a check give them.
 */
@NullMarked
package dev.holdfast.exec.load.infer;

import org.jspecify.annotations.NullMarked;
