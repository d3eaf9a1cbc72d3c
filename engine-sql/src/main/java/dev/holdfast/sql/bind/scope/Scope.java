package dev.holdfast.sql.bind.scope;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.expr.function.RowPlaces;
import dev.holdfast.sql.ast.Syntax;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What the names in an expression can mean, and whether it may hold aggregates and subqueries. */
public interface Scope {
    /** The clause that is being bound, for messages: "WHERE", "check constraints". */
    public String clause();

    public Expr column(Syntax.Reference reference);

    /**
     * The meaning of a whole expression where the scope has its own, as for an aggregate; else
     * null.
     */
    default @Nullable Expr intercept(Syntax syntax) {
        return null;
    }

    /**
     * Whether the expression is part of a query or a change, and so is never stored in bound form.
     */
    default boolean isOfQuery() {
        return false;
    }

    /** A scope in which there are no columns. */
    public static Scope empty(String clause) {
        return new Columns(clause, List.of());
    }

    /** The columns of one table, at their ids. */
    public static Columns of(String clause, TableDef table, @Nullable String alias) {
        String qualifier = Objects.requireNonNullElse(alias, table.name());
        return new Columns(
                clause,
                table.columns().stream()
                        .map(column -> new Field(qualifier, column.name(), column.reference()))
                        .toList());
    }

    /** A name that is in scope. USING leaves the columns that it merges {@code qualifiedOnly}. */
    record Field(
            String qualifier,
            String name,
            Expr value,
            boolean qualifiedOnly,
            @Nullable WholeRow row,
            Kind kind) {
        /** Only a COLUMN is part of {@code *} and of the whole row. */
        public enum Kind {
            COLUMN,
            /** A column of SEARCH or CYCLE, within the recursive term. */
            HIDDEN,
            /** {@code ctid}, whose value here is the row's id. */
            ROW_ID
        }

        public Field as(Kind other) {
            return new Field(qualifier, name, value, qualifiedOnly, row, other);
        }

        public boolean isShown() {
            return kind == Kind.COLUMN;
        }

        /** A column of something whose whole row cannot be used. */
        public Field(String qualifier, String name, Expr value) {
            this(qualifier, name, value, false, null, Kind.COLUMN);
        }

        public Field in(WholeRow whole) {
            return new Field(qualifier, name, value, qualifiedOnly, whole, kind);
        }

        boolean isIn(List<String> qualifiers) {
            return qualifiers.isEmpty()
                    ? !qualifiedOnly
                    : qualifiers.get(qualifiers.size() - 1).equals(qualifier);
        }
    }

    /** A scope of plain columns. */
    record Columns(String clause, List<Field> fields) implements Scope {
        public Columns in(String otherClause) {
            return new Columns(otherClause, fields);
        }

        @Override
        public Expr column(Syntax.Reference reference) {
            if (reference.isWholeRow()) {
                return WholeRow.of(under(reference.qualifiers()), clause);
            }
            List<Field> found =
                    under(reference.qualifiers()).stream()
                            .filter(field -> field.name.equals(reference.name()))
                            .toList();
            if (found.isEmpty()) {
                found = hidden(reference);
            }
            if (found.size() > 1) {
                throw SqlState.AMBIGUOUS_COLUMN.error(
                        "column reference \"" + reference.name() + "\" is ambiguous");
            }
            if (found.isEmpty()) {
                throw SqlState.UNDEFINED_COLUMN
                        .error(
                                "column "
                                        + (reference.qualifiers().isEmpty()
                                                ? '"' + reference.name() + '"'
                                                : String.join(".", reference.qualifiers())
                                                        + "."
                                                        + reference.name())
                                        + " does not exist")
                        .withName(reference.name());
            }
            Field field = found.get(0);
            return field.kind == Field.Kind.ROW_ID ? RowPlaces.of(field.value) : field.value;
        }

        /**
         * The fields outside {@code *} that a reference could mean. A column of the same name comes
         * first.
         */
        public List<Field> hidden(Syntax.Reference reference) {
            return fields.stream()
                    .filter(
                            field ->
                                    !field.isShown()
                                            && field.isIn(reference.qualifiers())
                                            && field.name.equals(reference.name()))
                    .toList();
        }

        /**
         * Whether a reference is to these columns, rightly or wrongly, and not to those of an
         * enclosing query.
         */
        public boolean answers(Syntax.Reference reference) {
            return fields.stream()
                    .anyMatch(
                            field ->
                                    field.isIn(reference.qualifiers())
                                            && (!reference.qualifiers().isEmpty()
                                                    || (field.kind != Field.Kind.ROW_ID
                                                            && field.name.equals(
                                                                    reference.name()))));
        }

        /** The fields that {@code qualifiers.*} stands for. */
        public List<Field> under(List<String> qualifiers) {
            List<Field> found =
                    fields.stream()
                            .filter(field -> field.isShown() && field.isIn(qualifiers))
                            .toList();
            if (found.isEmpty() && !qualifiers.isEmpty()) {
                throw SqlState.UNDEFINED_TABLE.error(
                        "missing FROM-clause entry for table \""
                                + qualifiers.get(qualifiers.size() - 1)
                                + "\"");
            }
            return found;
        }
    }
}
