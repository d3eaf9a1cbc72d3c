/** EXPLAIN: a statement's plan, and the rules that its writes will be checked against, as text. */
@NullMarked
package dev.holdfast.exec.explain;

import org.jspecify.annotations.NullMarked;
