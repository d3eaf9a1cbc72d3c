package dev.holdfast.sql.ast;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement that changes rows. */
public sealed interface ChangeSyntax extends Statement {
    /** What becomes of values that are given for identity columns. */
    enum Overriding {
        NONE,
        SYSTEM_VALUE,
        USER_VALUE
    }

    /** No {@code columns} means the table's first ones. */
    record InsertInto(
            Name table,
            @Nullable String alias,
            List<String> columns,
            Overriding overriding,
            QuerySyntax source,
            List<QuerySyntax.Item> returning)
            implements ChangeSyntax {}
}
