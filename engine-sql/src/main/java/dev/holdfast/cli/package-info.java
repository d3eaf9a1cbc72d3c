/**
 * The command line. Results go to standard output; errors and notices go to standard error, through
 * {@link dev.holdfast.cli.print.Console}.
 */
@NullMarked
package dev.holdfast.cli;

import org.jspecify.annotations.NullMarked;
