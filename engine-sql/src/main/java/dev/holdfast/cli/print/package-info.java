/** Shows results and errors. Text that came from a user never reaches a terminal unescaped. */
@NullMarked
package dev.holdfast.cli.print;

import org.jspecify.annotations.NullMarked;
