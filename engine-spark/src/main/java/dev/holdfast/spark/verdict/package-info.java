/**
 * Decides the contested rows by their exact keys, and explains those that are rejected. Rounds of
 * shuffles settle the rows whose fate follows from settled ones. The rest go to one task, where the
 * load's own resolver chooses among them.
 */
@NullMarked
package dev.holdfast.spark.verdict;

import org.jspecify.annotations.NullMarked;
