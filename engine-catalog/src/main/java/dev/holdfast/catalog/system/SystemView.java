package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.core.codec.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * A relation of the catalog whose rows are computed from the definitions.
 *
 * @param storedColumns by id, which is how a stored view knows them
 * @param order the ids of the columns that a query sees, in PostgreSQL's order
 * @param exactOrder the same under {@code postgres_exact}. It has a vector where the first release
 *     had an array of the same name, whose subscripts started at 1.
 * @param declaredTypes by id, the OID of the type that PostgreSQL gives the column
 * @param notNull the ids of the columns that always have a value
 */
public record SystemView(
        int oid,
        QualifiedName qualifiedName,
        List<ColumnDef> storedColumns,
        List<Integer> order,
        List<Integer> exactOrder,
        List<Integer> declaredTypes,
        Set<Integer> notNull)
        implements Definition {
    /** The columns that a query sees, numbered by their places. */
    public List<ColumnDef> columns() {
        List<ColumnDef> columns = new ArrayList<>();
        for (int id : order) {
            ColumnDef column = storedColumns.get(id);
            columns.add(
                    new ColumnDef(
                            columns.size(),
                            column.name(),
                            column.type(),
                            null,
                            ColumnDef.Identity.NONE));
        }
        return List.copyOf(columns);
    }

    @Override
    public String kindName() {
        return "system view";
    }

    @Override
    public char kindCode() {
        return 'v';
    }

    @Override
    public void writeTo(ByteWriter out) {
        throw new IllegalStateException(name() + " is built in, and is never stored");
    }
}
