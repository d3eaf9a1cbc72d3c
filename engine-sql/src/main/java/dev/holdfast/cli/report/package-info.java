/** Writes what a check or a load has found: as text, JSON, JUnit XML or an HTML page. */
@NullMarked
package dev.holdfast.cli.report;

import org.jspecify.annotations.NullMarked;
