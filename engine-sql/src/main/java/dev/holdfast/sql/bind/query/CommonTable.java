package dev.holdfast.sql.bind.query;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.query.Materialized;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.bind.Binding;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An entry of WITH, and through {@code earlier} those that it may hide. */
public record CommonTable(
        String name,
        List<String> columns,
        Plan plan,
        int depth,
        @Nullable Correlation level,
        @Nullable CommonTable earlier) {
    /** A binding in which the entries of a WITH clause can be read. */
    public static Binding declare(List<QuerySyntax.NamedQuery> entries, Binding outside) {
        Binding binding = outside;
        Set<String> names = new HashSet<>();
        for (QuerySyntax.NamedQuery entry : entries) {
            if (!names.add(entry.alias().name())) {
                throw SqlState.DUPLICATE_ALIAS.error(
                        "WITH query name \""
                                + entry.alias().name()
                                + "\" specified more than once");
            }
            binding = binding.within(binding.surroundings().with(bind(entry, binding)));
        }
        return binding;
    }

    static @Nullable CommonTable find(Name name, Surroundings surroundings) {
        CommonTable table = name.schema() == null ? surroundings.commonTables() : null;
        while (table != null && !table.name.equals(name.name())) {
            table = table.earlier;
        }
        return table;
    }

    Plan read(Surroundings surroundings) {
        if (plan instanceof Materialized shared) {
            shared.addReader();
        } else if (level != surroundings.outer()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "reading a correlated WITH query from a subquery is not supported");
        }
        return plan;
    }

    private static CommonTable bind(QuerySyntax.NamedQuery entry, Binding binding) {
        Surroundings surroundings = binding.surroundings();
        List<QueryBinder.Bound> result = new ArrayList<>();
        int depth =
                surroundings
                        .usage()
                        .measure(() -> result.add(new QueryBinder(binding).bind(entry.query())));
        Plan plan = result.get(0).plan();
        return new CommonTable(
                entry.alias().name(),
                FromItem.renamed("WITH query", result.get(0).names(), entry.alias()),
                plan.isCorrelated() ? plan : new Materialized(plan, !entry.materialized()),
                depth,
                surroundings.outer(),
                surroundings.commonTables());
    }
}
