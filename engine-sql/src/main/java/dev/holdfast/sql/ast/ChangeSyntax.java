package dev.holdfast.sql.ast;

import dev.holdfast.exec.dml.Merge;
import dev.holdfast.exec.write.RowAction;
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
            @Nullable OnConflict onConflict,
            ReturningList returning)
            implements ChangeSyntax {}

    record UpdateSet(
            Name table,
            @Nullable String alias,
            List<SetItem> set,
            List<QuerySyntax.Source> from,
            @Nullable Syntax where,
            ReturningList returning)
            implements ChangeSyntax {}

    record DeleteFrom(
            Name table,
            @Nullable String alias,
            List<QuerySyntax.Source> using,
            @Nullable Syntax where,
            ReturningList returning)
            implements ChangeSyntax {}

    record MergeInto(
            Name table,
            @Nullable String alias,
            QuerySyntax.Source source,
            Syntax on,
            List<When> clauses,
            ReturningList returning)
            implements ChangeSyntax {}

    record TruncateTables(List<Name> tables, boolean restartIdentity, boolean cascade)
            implements ChangeSyntax {}

    /** {@code a = value}, or with {@code parenthesized} {@code (a, b) = row}. */
    record SetItem(List<String> columns, boolean parenthesized, Syntax value) {}

    /**
     * The target is {@code keys}, which {@code keysWhere} may narrow, or {@code constraint}, or
     * neither. No {@code set} is DO NOTHING.
     */
    record OnConflict(
            List<Syntax> keys,
            @Nullable Syntax keysWhere,
            @Nullable String constraint,
            List<SetItem> set,
            @Nullable Syntax where) {}

    /**
     * A clause of MERGE. No {@code action} is DO NOTHING; UPDATE has {@code set} and INSERT {@code
     * row}.
     */
    record When(
            Merge.Match match,
            @Nullable Syntax condition,
            @Nullable RowAction action,
            List<SetItem> set,
            @Nullable NewRow row) {}

    record NewRow(List<String> columns, Overriding overriding, List<Syntax> values) {}

    /** No {@code items} means no RETURNING. The names stand for the row before and after. */
    record ReturningList(List<QuerySyntax.Item> items, String oldName, String newName) {}
}
