package dev.holdfast.sql.ddl.table;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Extensions;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.RoutineType;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.command.Command;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.Requirement;
import dev.holdfast.sql.ast.RoutineSyntax;
import dev.holdfast.sql.bind.expr.DeclaredTypes;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** With {@code postgres_exact}, refuses the definitions that only Holdfast would accept. */
public final class ExactChecks {
    private static final Set<String> SYSTEM_COLUMNS =
            Set.of("ctid", "xmin", "xmax", "cmin", "cmax", "tableoid");

    /** Those of tables, columns and every kind of index. */
    private static final Pattern STORAGE_PARAMETER =
            Pattern.compile(
                    "fillfactor|oids|toast_tuple_target|parallel_workers|user_catalog_table|log_auto(vacuum|analyze)_min_duration|n_distinct(_inherited)?"
                            + "|vacuum_(index_cleanup|truncate|max_eager_freeze_failure_rate|cleanup_index_scale_factor)"
                            + "|autovacuum_(enabled|parallel_workers|(analyze|vacuum|vacuum_insert)_(threshold|scale_factor)|vacuum_(max_threshold|cost_delay|cost_limit)|(multixact_)?freeze_(min|max|table)_age)"
                            + "|deduplicate_items|buffering|fastupdate|gin_pending_list_limit|pages_per_range|autosummarize");

    private ExactChecks() {}

    /** The command, once what PostgreSQL asks of its statement has been checked. */
    public static Command before(
            Command command, List<Requirement> requirements, BindContext binding) {
        return context -> {
            require(requirements, binding, context.transactionContext().isAutoCommit());
            return command.run(context);
        };
    }

    private static void require(
            List<Requirement> requirements, BindContext binding, boolean autoCommit) {
        for (Requirement requirement : requirements) {
            if (requirement instanceof Requirement.OutsideTransaction outside && !autoCommit) {
                throw SqlState.ACTIVE_SQL_TRANSACTION.error(
                        outside.statement() + " cannot run inside a transaction block");
            } else if (requirement instanceof Requirement.Relation relation) {
                binding.exists(relation.name(), false);
            } else if (requirement instanceof Requirement.Routine routine) {
                requireRoutine(routine.signature(), binding);
            } else if (requirement instanceof Requirement.Trigger trigger) {
                requireTrigger(trigger, binding);
            } else if (requirement instanceof Requirement.Schema schema
                    && !new QualifiedName(schema.name(), "").isSystem()) {
                binding.nameToCreate(new Name(schema.name(), ""));
            } else if (requirement instanceof Requirement.StorageParameter parameter
                    && !STORAGE_PARAMETER.matcher(parameter.name()).matches()) {
                throw SqlState.INVALID_PARAMETER_VALUE.error(
                        "unrecognized parameter \"" + parameter.name() + "\"");
            }
        }
    }

    private static void requireRoutine(RoutineSyntax.Signature signature, BindContext binding) {
        List<RoutineSyntax.Parameter> parameters = signature.parameters();
        List<RoutineDef> named = binding.routinesNamed(signature.name());
        if (named.isEmpty()
                ? binding.catalog().functions().named(signature.name().name()).isEmpty()
                : parameters != null
                        && named.stream()
                                .noneMatch(
                                        routine ->
                                                routine.inputOids()
                                                        .equals(
                                                                DeclaredTypes.ofInputs(
                                                                                parameters, binding)
                                                                        .stream()
                                                                        .map(RoutineType::oid)
                                                                        .toList()))) {
            throw SqlState.UNDEFINED_FUNCTION.error(
                    "function \""
                            + signature.name()
                            + "\" does not exist with these argument types");
        }
    }

    private static void requireTrigger(Requirement.Trigger trigger, BindContext binding) {
        TableDef table =
                binding.find(trigger.table()) instanceof ViewDef view
                        ? view.asTable()
                        : binding.definition(trigger.table());
        // A partition has the row triggers of the tables above it, without definitions of its own.
        if (!table.isPartition()
                && TriggerDef.find(binding.catalog(), table, trigger.name()) == null) {
            throw SqlState.UNDEFINED_OBJECT.error(
                    "trigger \""
                            + trigger.name()
                            + "\" for table \""
                            + table.name()
                            + "\" does not exist");
        }
    }

    /** Checks the columns and the indexes that a table did not have before. */
    public static void requireNewParts(TableDef table, Catalog catalog) {
        TableDef old =
                catalog.find(table.oid()) instanceof TableDef before
                        ? before
                        : TableDef.empty(table.oid(), table.qualifiedName());
        for (ColumnDef column : table.columns()) {
            if (SYSTEM_COLUMNS.contains(column.name()) && old.findColumn(column.name()) == null) {
                throw SqlState.DUPLICATE_COLUMN.error(
                        "column name \""
                                + column.name()
                                + "\" conflicts with a system column name");
            }
        }
        for (IndexDef index : table.indexes()) {
            if (!old.indexes().contains(index)) {
                String method =
                        index.unique() && index.isExclusion() ? "gist" : index.shape().method();
                index.shape().terms().forEach(term -> requireOperatorClass(method, term, catalog));
            }
        }
    }

    private static void requireOperatorClass(String method, IndexDef.Term term, Catalog catalog) {
        SqlType type = term.value().type().unbounded();
        String name = term.options().replaceAll(" ?(DESC|NULLS FIRST|NULLS LAST)", "");
        if (name.isEmpty()) {
            if (!hasDefaultClass(method, type, catalog)) {
                throw SqlState.UNDEFINED_OBJECT
                        .error(
                                "data type "
                                        + type
                                        + " has no default operator class for access method \""
                                        + method
                                        + "\"")
                        .withHint(
                                "Name an operator class, or create an extension such as btree_gin or btree_gist.");
            }
            return;
        }
        Predicate<SqlType> accepts = operatorClass(method, name, catalog);
        if (accepts == null) {
            throw SqlState.UNDEFINED_OBJECT.error(
                    "operator class \""
                            + name
                            + "\" does not exist for access method \""
                            + method
                            + "\"");
        } else if (!accepts.test(type)) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "operator class \"" + name + "\" does not accept data type " + type);
        }
    }

    private static boolean hasDefaultClass(String method, SqlType type, Catalog catalog) {
        TypeKind kind = type.kind();
        boolean searchable = kind == TypeKind.TSVECTOR;
        boolean scalar = !type.isArray() && !type.isRecord() && !kind.isJson() && !searchable;
        return switch (method) {
            case "gin" ->
                    type.isArray()
                            || kind == TypeKind.JSONB
                            || searchable
                            || (scalar && Extensions.isCreated(catalog, "btree_gin"));
            case "gist" ->
                    kind.isRange()
                            || searchable
                            || (scalar && Extensions.isCreated(catalog, "btree_gist"));
            case "spgist" -> kind.isRange() || kind.isText() || kind.isNetwork();
            case "brin" -> scalar && kind != TypeKind.BOOLEAN && kind != TypeKind.ENUM;
            default -> type.isComparable();
        };
    }

    /** The types that a class takes, or null if the method has no such class. */
    private static @Nullable Predicate<SqlType> operatorClass(
            String method, String name, Catalog catalog) {
        boolean ordinary = method.equals("btree") || method.equals("hash");
        if (name.equals(method + "_trgm_ops")) {
            return method.matches("gin|gist") && Extensions.isCreated(catalog, "pg_trgm")
                    ? type -> type.kind().isText() || type.kind() == TypeKind.CITEXT
                    : null;
        } else if (name.matches("(text|varchar|bpchar)_pattern_ops")) {
            return ordinary ? type -> type.kind().isText() : null;
        } else if (name.equals("jsonb_path_ops")) {
            return method.equals("gin") ? type -> type.kind() == TypeKind.JSONB : null;
        }
        String stem = name.replaceAll("^gist_|(_minmax|_minmax_multi|_bloom|_inclusion)?_ops$", "");
        TypeKind kind =
                TypeKind.ofShortName(
                        stem.matches("array|enum")
                                ? "any" + stem
                                : stem.equals("range") ? "int4range" : stem);
        if (kind == null || !name.endsWith("_ops")) {
            return null;
        }
        return type ->
                type.kind() == kind
                        || (kind.isText() && type.kind().isText())
                        || (kind.isRange() && type.kind().isRange())
                        || (kind.isNetwork() && type.kind().isNetwork());
    }
}
