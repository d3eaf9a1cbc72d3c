package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.table.IndexKey;
import java.util.List;
import java.util.Set;

/** What a constraint demands. */
public sealed interface Rule {
    /** The ids of the columns that it reads. */
    List<Integer> columns();

    /** Its {@code contype}. */
    char code();

    record NotNull(int column) implements Rule {
        @Override
        public List<Integer> columns() {
            return List.of(column);
        }

        @Override
        public char code() {
            return 'n';
        }
    }

    record Check(Expr condition) implements Rule {
        @Override
        public List<Integer> columns() {
            return condition.columns().stream().boxed().toList();
        }

        @Override
        public char code() {
            return 'c';
        }
    }

    /** UNIQUE or PRIMARY KEY, which the table's index {@code indexOid} enforces. */
    record Key(List<Integer> columns, boolean primary, int indexOid) implements Rule {
        @Override
        public char code() {
            return primary ? 'p' : 'u';
        }
    }

    /**
     * A reference to a unique key.
     *
     * @param parentColumns pairs off with {@code columns}; the parent's index may order them
     *     otherwise
     * @param storeId the stored index on {@code columns}
     */
    record ForeignKey(
            List<Integer> columns,
            int parentOid,
            List<Integer> parentColumns,
            int parentIndexOid,
            int storeId,
            boolean matchFull,
            Action onUpdate,
            Action onDelete)
            implements Rule {
        @Override
        public char code() {
            return 'f';
        }

        public IndexKey key() {
            return new IndexKey(columns, Set.of(), true);
        }
    }

    /**
     * What happens to a child row whose parent goes. SET NULL and SET DEFAULT set {@code columns}.
     */
    record Action(ActionKind kind, List<Integer> columns) {}

    /** The referential actions. */
    enum ActionKind {
        NO_ACTION('a'),
        RESTRICT('r'),
        CASCADE('c'),
        SET_NULL('n'),
        SET_DEFAULT('d');

        private final char code;

        ActionKind(char code) {
            this.code = code;
        }

        /** Its {@code confdeltype}. */
        public char code() {
            return code;
        }
    }
}
