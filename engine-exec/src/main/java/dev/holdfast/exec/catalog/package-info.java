/**
 * Computes the rows of {@code pg_catalog} and {@code information_schema} from the definitions, once
 * for each statement that reads them. {@code CatalogRows} says which class writes which relation.
 */
@NullMarked
package dev.holdfast.exec.catalog;

import org.jspecify.annotations.NullMarked;
