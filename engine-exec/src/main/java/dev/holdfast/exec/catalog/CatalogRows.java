package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.system.SystemView;
import dev.holdfast.exec.context.QueryContext;

/** Says what writes the rows of each computed relation. */
final class CatalogRows {
    private CatalogRows() {}

    static Rows of(SystemView view, QueryContext context) {
        Rows rows = new Rows(view, context);
        switch (view.name()) {
            case "pg_class" -> RelationRows.relations(rows);
            case "pg_attribute" -> AttributeRows.attributes(rows);
            case "pg_attrdef" -> AttributeRows.defaults(rows);
            case "pg_index" -> IndexRows.indexes(rows);
            case "pg_indexes" -> IndexRows.definitions(rows);
            case "pg_am" -> IndexRows.accessMethods(rows);
            case "pg_opclass" -> IndexRows.operatorClasses(rows);
            case "pg_stat_all_indexes", "pg_stat_user_indexes" -> IndexRows.statistics(rows);
            case "pg_inherits" -> RelationRows.inheritance(rows);
            case "pg_partitioned_table" -> RelationRows.partitionedTables(rows);
            case "pg_rewrite" -> RelationRows.rules(rows);
            case "pg_tables" -> RelationRows.tables(rows);
            case "pg_views" -> RelationRows.views(rows);
            case "pg_matviews" -> RelationRows.materializedViews(rows);
            case "pg_stat_all_tables", "pg_stat_user_tables" -> RelationRows.statistics(rows);
            case "pg_sequence" -> SequenceRows.sequences(rows);
            case "pg_sequences" -> SequenceRows.withValues(rows);
            case "pg_type" -> TypeRows.types(rows);
            case "pg_enum" -> TypeRows.labels(rows);
            case "pg_range" -> TypeRows.ranges(rows);
            case "pg_cast" -> TypeRows.casts(rows);
            case "pg_collation" -> TypeRows.collations(rows);
            case "pg_ts_config" -> TypeRows.searchConfigurations(rows);
            case "pg_proc" -> RoutineRows.routines(rows);
            case "pg_aggregate" -> RoutineRows.aggregates(rows);
            case "pg_operator" -> RoutineRows.operators(rows);
            case "pg_language" -> RoutineRows.languages(rows);
            case "pg_trigger" -> TriggerListings.triggers(rows);
            case "pg_depend" -> DependencyRows.dependencies(rows);
            case "pg_description" -> DependencyRows.comments(rows);
            case "pg_namespace" -> ServerRows.schemas(rows);
            case "pg_database" -> ServerRows.databases(rows);
            case "pg_tablespace" -> ServerRows.tablespaces(rows);
            case "pg_authid", "pg_roles" -> ServerRows.roles(rows);
            case "pg_user", "pg_shadow" -> ServerRows.users(rows);
            case "pg_settings" -> ServerRows.settings(rows);
            case "pg_stat_activity" -> ServerRows.activity(rows);
            case "pg_timezone_names" -> ServerRows.timeZones(rows);
            case "pg_extension" -> ServerRows.extensions(rows);
            case "pg_available_extensions" -> ServerRows.availableExtensions(rows);
            case "pg_available_extension_versions" -> ServerRows.extensionVersions(rows);
            case "information_schema_catalog_name" -> StandardObjects.database(rows);
            case "schemata" -> StandardObjects.schemas(rows);
            case "tables" -> StandardObjects.tables(rows);
            case "views" -> StandardObjects.views(rows);
            case "character_sets" -> StandardObjects.characterSets(rows);
            case "collations", "collation_character_set_applicability" ->
                    StandardObjects.collations(rows);
            case "sql_implementation_info" -> StandardObjects.implementation(rows);
            case "sql_sizing" -> StandardObjects.sizes(rows);
            case "sequences" -> SequenceRows.standard(rows);
            case "triggers" -> TriggerListings.standard(rows);
            case "triggered_update_columns" -> TriggerListings.columns(rows);
            case "routines" -> RoutineRows.standard(rows);
            case "parameters" -> RoutineRows.parameters(rows);
            case "columns" -> StandardTypes.columns(rows);
            case "attributes" -> StandardTypes.attributes(rows);
            case "domains", "domain_udt_usage" -> StandardTypes.domains(rows);
            case "user_defined_types" -> StandardTypes.compositeTypes(rows);
            case "column_domain_usage" -> StandardTypes.domainsOfColumns(rows);
            case "column_udt_usage" -> StandardTypes.typesOfColumns(rows);
            case "element_types" -> StandardTypes.elements(rows);
            case "data_type_privileges" -> StandardTypes.descriptors(rows);
            case "table_constraints" -> StandardConstraints.constraints(rows);
            case "key_column_usage" -> StandardConstraints.keyColumns(rows);
            case "referential_constraints" -> StandardConstraints.references(rows);
            case "check_constraints" -> StandardConstraints.checks(rows);
            case "constraint_column_usage" -> StandardConstraints.usedColumns(rows);
            case "constraint_table_usage" -> StandardConstraints.usedTables(rows);
            case "domain_constraints" -> StandardConstraints.ofDomains(rows);
            case "assertions" -> StandardConstraints.assertions(rows);
            case "check_constraint_routine_usage" -> StandardUsage.routinesOfChecks(rows);
            case "column_column_usage" -> StandardUsage.sourcesOfColumns(rows);
            case "view_table_usage", "view_column_usage", "view_routine_usage" ->
                    StandardUsage.ofViews(rows);
            case "routine_table_usage",
                    "routine_column_usage",
                    "routine_routine_usage",
                    "routine_sequence_usage" ->
                    StandardUsage.ofRoutines(rows);
            case "enabled_roles" -> StandardPrivileges.roles(rows);
            case "table_privileges", "role_table_grants" -> StandardPrivileges.tables(rows);
            case "column_privileges", "role_column_grants" -> StandardPrivileges.columns(rows);
            case "routine_privileges", "role_routine_grants" -> StandardPrivileges.routines(rows);
            case "udt_privileges", "role_udt_grants" -> StandardPrivileges.types(rows);
            case "usage_privileges", "role_usage_grants" -> StandardPrivileges.usage(rows);

            default -> {
                // The others list what Holdfast does not have, such as publications and foreign
                // tables.
            }
        }
        return rows;
    }
}
