/**
 * Translates a Frictionless Data Package, of version 1 or 2, into tables, rules and files. It reads
 * nothing outside the package's folder, and lists whatever it cannot translate.
 */
@NullMarked
package dev.holdfast.sql.datapackage;

import org.jspecify.annotations.NullMarked;
