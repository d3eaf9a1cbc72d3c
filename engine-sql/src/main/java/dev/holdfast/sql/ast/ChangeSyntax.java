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

    /**
     * No {@code columns} means the table's first ones. Each column has its path, most often an
     * empty one.
     */
    record InsertInto(
            Name table,
            @Nullable String alias,
            List<String> columns,
            List<List<Step>> paths,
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

    /**
     * {@code a = value}, or with {@code parenthesized} {@code (a, b) = row}, or with a {@code path}
     * {@code a[i].f = value}.
     */
    record SetItem(List<String> columns, List<Step> path, boolean parenthesized, Syntax value) {}

    /**
     * A step from a column to the part of it that is assigned: a field, or else a subscript or the
     * two of a slice.
     */
    record Step(@Nullable String field, List<Syntax> subscripts) {}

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

    /** Which rows a clause of MERGE is for. */
    enum Match {
        MATCHED,
        NOT_MATCHED_BY_TARGET,
        NOT_MATCHED_BY_SOURCE
    }

    /**
     * A clause of MERGE. INSERT has {@code row}, UPDATE has {@code set}, DELETE has {@code
     * deletes}, and DO NOTHING has none of them.
     */
    record When(
            Match match,
            @Nullable Syntax condition,
            @Nullable NewRow row,
            List<SetItem> set,
            boolean deletes) {}

    record NewRow(List<String> columns, Overriding overriding, List<Syntax> values) {}

    /** No {@code items} means no RETURNING. The names stand for the row before and after. */
    record ReturningList(List<QuerySyntax.Item> items, String oldName, String newName) {
        private ReturningList orElse(List<QuerySyntax.Item> others) {
            return items.isEmpty() ? new ReturningList(others, oldName, newName) : this;
        }
    }

    /** Gives a change that has no RETURNING list one. Any other statement stays as it is. */
    static Statement withReturning(Statement statement, List<QuerySyntax.Item> items) {
        if (statement instanceof WithChangeSyntax with) {
            return new WithChangeSyntax(with.tables(), withReturning(with.change(), items));
        } else if (statement instanceof InsertInto s) {
            return new InsertInto(
                    s.table,
                    s.alias,
                    s.columns,
                    s.paths,
                    s.overriding,
                    s.source,
                    s.onConflict,
                    s.returning.orElse(items));
        } else if (statement instanceof UpdateSet s) {
            return new UpdateSet(
                    s.table, s.alias, s.set, s.from, s.where, s.returning.orElse(items));
        } else if (statement instanceof DeleteFrom s) {
            return new DeleteFrom(s.table, s.alias, s.using, s.where, s.returning.orElse(items));
        } else if (statement instanceof MergeInto s) {
            return new MergeInto(
                    s.table, s.alias, s.source, s.on, s.clauses, s.returning.orElse(items));
        }
        return statement;
    }
}
