/**
 * What a check or a load has found, and the forms in which it is reported. It needs no terminal.
 */
@NullMarked
package dev.holdfast.sql.report;

import org.jspecify.annotations.NullMarked;
