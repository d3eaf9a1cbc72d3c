/**
 * What the names in a statement can mean: the catalog through the search path, the entries of WITH,
 * and the columns of the query and of those around it. Every binder builds on this package.
 */
@NullMarked
package dev.holdfast.sql.bind.scope;

import org.jspecify.annotations.NullMarked;
