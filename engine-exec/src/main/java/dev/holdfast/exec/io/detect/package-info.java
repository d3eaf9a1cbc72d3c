/**
 * Works out the form of a file as someone saved it: its encoding, delimiter and header, and how it
 * spells numbers and dates. What the file does not settle is an error that names the option which
 * does.
 */
@NullMarked
package dev.holdfast.exec.io.detect;

import org.jspecify.annotations.NullMarked;
