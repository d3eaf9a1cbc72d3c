/** GROUP BY and the aggregate functions. The state of every group lies in the statement's arena. */
@NullMarked
package dev.holdfast.exec.query.aggregate;

import org.jspecify.annotations.NullMarked;
