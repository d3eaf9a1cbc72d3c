package dev.holdfast.exec.load.delivery;

import dev.holdfast.catalog.schema.TableDef;
import java.util.List;

/** The files of one table, in the order of their paths. There is at least one. */
public record TableFiles(TableDef table, List<TableFile> files) {}
