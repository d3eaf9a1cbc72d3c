package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.core.codec.ByteWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A relation of the catalog whose rows are computed from the definitions. */
public record SystemView(
        int oid, QualifiedName qualifiedName, List<ColumnDef> columns, Source source)
        implements Definition {
    /** Hands over each row, as boxed values. */
    public interface Source {
        void write(Catalog catalog, Sink rows);
    }

    /** Takes rows. */
    public interface Sink {
        void add(@Nullable Object... values);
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
