package dev.holdfast.exec.query;

import dev.holdfast.core.type.SqlType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A plan that reads one other plan. Unless it says otherwise, it has that plan's columns. */
public interface UnaryPlan extends Plan {
    Plan input();

    @Override
    default List<Plan> inputs() {
        return List.of(input());
    }

    @Override
    default List<SqlType> types() {
        return input().types();
    }

    @Override
    default @Nullable ColumnOrigin origin(int position) {
        return input().origin(position);
    }
}
