-- Questions about schema.sql, which Holdfast must answer as PostgreSQL does.

SELECT nspname, pg_get_userbyid(nspowner) = current_user, nspacl IS NULL, obj_description(oid, 'pg_namespace') FROM
    pg_namespace WHERE nspname = 'archive' ORDER BY 1;

SELECT oid::regclass::text, relkind, reltype::regtype, relhasindex, relpersistence, relnatts, relchecks, relhasrules,
    relhastriggers, relhassubclass, relispopulated, relreplident, relispartition, pg_get_expr(relpartbound, oid),
    (SELECT amname FROM pg_am WHERE oid = relam), pg_table_is_visible(oid), obj_description(oid, 'pg_class') FROM
    pg_class c WHERE relnamespace IN ('public'::regnamespace, 'archive'::regnamespace) ORDER BY 1;

SELECT attrelid::regclass::text, attnum, attname, atttypid::regtype, atttypmod, format_type(atttypid, atttypmod),
    attlen, attndims, attbyval, attalign, attstorage, attnotnull, atthasdef, attidentity, attgenerated, attislocal,
    attinhcount, attcollation, col_description(attrelid, attnum) FROM pg_attribute WHERE attnum > 0 AND attrelid IN
    (SELECT oid FROM pg_class WHERE relnamespace IN ('public'::regnamespace, 'archive'::regnamespace)) AND
    attrelid::regclass::text NOT IN ('item_hashed') ORDER BY 1, 2;

SELECT adrelid::regclass::text, adnum, pg_get_expr(adbin, adrelid), pg_get_expr(adbin, adrelid, true) FROM pg_attrdef
    ORDER BY 1, 2;

SELECT indexrelid::regclass::text, indnatts, indnkeyatts, indisunique, indnullsnotdistinct, indisprimary,
    indisexclusion, indimmediate, indisvalid, indisready, indkey, indkey[0], indoption, indcollation,
    array_lower(indkey, 1), array_upper(indkey, 1), (indkey::int2[])[0:0], 2 = ANY (indkey), pg_get_expr(indexprs,
    indrelid), pg_get_expr(indpred, indrelid), pg_get_indexdef(indexrelid), pg_index_column_has_property(indexrelid,
    1, 'desc') FROM pg_index WHERE indrelid IN (SELECT oid FROM pg_class WHERE relnamespace IN
    ('public'::regnamespace, 'archive'::regnamespace)) ORDER BY 1;

SELECT indexrelid::regclass::text, n, opcname, opcdefault FROM pg_index, generate_subscripts(indclass, 1) n,
    pg_opclass o WHERE o.oid = indclass[n] AND indrelid IN (SELECT oid FROM pg_class WHERE relnamespace IN
    ('public'::regnamespace, 'archive'::regnamespace)) ORDER BY 1, 2;

SELECT (information_schema._pg_expandarray(indkey)).n, (information_schema._pg_expandarray(indkey)).x,
    information_schema._pg_expandarray(indoption) FROM pg_index WHERE indexrelid = 'item_recent'::regclass ORDER BY 1;

SELECT conname, contype, conrelid::regclass, contypid::regtype, confrelid::regclass, conindid::regclass, conkey,
    confkey, pg_get_constraintdef(oid), obj_description(oid, 'pg_constraint') FROM pg_constraint WHERE connamespace IN
    ('public'::regnamespace, 'archive'::regnamespace) ORDER BY 1, conrelid::regclass::text;

SELECT oid::regtype::text, typname, typlen, typbyval, typtype, typcategory, typispreferred, typrelid::regclass,
    typelem::regtype, typarray::regtype, typsubscript, typinput, typoutput, typreceive, typsend, typalign, typstorage,
    typnotnull, typbasetype::regtype, typtypmod, typndims, typcollation, typdefault, pg_type_is_visible(oid),
    obj_description(oid, 'pg_type') FROM pg_type WHERE typnamespace IN ('public'::regnamespace,
    'archive'::regnamespace) ORDER BY 1;

SELECT oid, typname, typlen, typbyval, typtype, typcategory, typispreferred, typelem, typarray, typinput, typoutput,
    typreceive, typalign, typstorage, typcollation, format_type(oid, NULL), format_type(oid, -1) FROM pg_type WHERE
    oid IN (16, 17, 18, 19, 20, 22, 24, 25, 26, 30, 114, 701, 1002, 1007, 1009, 1014, 1028, 1042, 1043, 1114, 1185,
    1186, 1560, 1700, 2205, 2206, 2249, 2278, 2279, 2283, 2287, 2950, 3802, 3904, 3911) ORDER BY 1;

SELECT enumtypid::regtype::text, enumsortorder, enumlabel FROM pg_enum ORDER BY 1, 2;

SELECT rngtypid::regtype::text, rngsubtype::regtype FROM pg_range ORDER BY 1;

SELECT oid::regprocedure::text, oid::regproc, prokind, procost, prorows, provariadic::regtype, proisstrict, proretset,
    provolatile, pronargs, pronargdefaults, prorettype::regtype, oidvectortypes(proargtypes), proargtypes[0]::regtype,
    proallargtypes::regtype[], proargmodes, proargnames, pg_get_expr(proargdefaults, 0), prosrc,
    pg_function_is_visible(oid), pg_get_function_arguments(oid), pg_get_function_result(oid), obj_description(oid,
    'pg_proc') FROM pg_proc WHERE pronamespace IN ('public'::regnamespace, 'archive'::regnamespace) ORDER BY 1;

SELECT tgname, tgrelid::regclass, tgfoid::regproc, tgtype, tgenabled, tgnargs, tgattr, tgargs, pg_get_triggerdef(oid),
    pg_get_triggerdef(oid, true), obj_description(oid, 'pg_trigger') FROM pg_trigger WHERE NOT tgisinternal ORDER BY 1;

SELECT seqrelid::regclass::text, seqtypid::regtype, seqstart, seqincrement, seqmax, seqmin, seqcache, seqcycle FROM
    pg_sequence ORDER BY 1;

SELECT * FROM pg_sequences ORDER BY 1, 2;

SELECT inhrelid::regclass::text, inhparent::regclass, inhseqno FROM pg_inherits ORDER BY 1;

SELECT partrelid::regclass, partstrat, partnatts, partdefid::regclass, partattrs, partcollation,
    pg_get_partkeydef(partrelid) FROM pg_partitioned_table;

SELECT *, pg_partition_root(relid), array(SELECT pg_partition_ancestors(relid)) FROM pg_partition_tree('reading')
    ORDER BY relid::text;

SELECT * FROM pg_tables WHERE schemaname IN ('public', 'archive') ORDER BY 1, 2;

SELECT * FROM pg_views WHERE schemaname IN ('public', 'archive') ORDER BY 1, 2;

SELECT * FROM pg_matviews ORDER BY 1, 2;

SELECT * FROM pg_indexes WHERE schemaname IN ('public', 'archive') ORDER BY 1, 2, 3;

SELECT ev_class::regclass::text, rulename, ev_type, is_instead, pg_get_viewdef(ev_class) FROM pg_rewrite WHERE
    ev_class IN (SELECT oid FROM pg_class WHERE relnamespace IN ('public'::regnamespace, 'archive'::regnamespace))
    ORDER BY 1;

-- Only PostgreSQL has separate objects for row types and arrays, triggers for keys, and a check's needs twice.
SELECT classid::regclass, pg_identify_object(classid, objid, objsubid)::text,
    pg_identify_object(refclassid, refobjid, refobjsubid)::text, min(deptype::text) FROM pg_depend
    WHERE refobjid IN ('customer'::regclass, 'ticket'::regclass, 'customer_pkey'::regclass, 'mood'::regtype::oid,
    'touch'::regproc::oid, '"Order"'::regclass) AND classid NOT IN ('pg_type'::regclass, 'pg_proc'::regclass)
    AND (classid, deptype) <> ('pg_trigger'::regclass, 'i')
    AND pg_describe_object(classid, objid, objsubid) !~ 'toast|doubled|every_type' GROUP BY 1, 2, 3 ORDER BY 2, 3;

SELECT classoid::regclass::text, objsubid, description FROM pg_description WHERE objoid >= 16384 ORDER BY 3;

SELECT name, setting, unit, vartype FROM pg_settings WHERE name IN ('max_index_keys', 'DateStyle',
    'statement_timeout', 'work_mem', 'transaction_isolation', 'search_path', 'standard_conforming_strings',
    'deadlock_timeout') ORDER BY lower(name);

SELECT rolname = current_user, rolsuper, rolcanlogin, rolconnlimit, oid FROM pg_roles WHERE rolname = current_user;

SELECT pg_encoding_to_char(encoding), datistemplate, datallowconn, datconnlimit, dattablespace FROM pg_database WHERE
    datname = current_database();

SELECT 'int'::regtype, 'character varying(3)[]'::regtype, 'timestamp(3) with time zone'::regtype, '"char"'::regtype,
    'char'::regtype, 'archive.reason'::regtype, '"Order"'::regtype, '_int4'::regtype, to_regtype('nothing'),
    23::regtype, 0::regtype, '{int2,text}'::regtype[], 'oid'::regtype::oid;

SELECT 'halves'::regproc, 'add(int, int4)'::regprocedure, to_regproc('add'), to_regprocedure('add(text)'),
    'pg_catalog.array_in'::regproc, 'archive.everyone()'::regprocedure, to_regnamespace('nowhere'), 11::regnamespace,
    'address'::regclass, to_regclass('pg_class')::oid;

SELECT current_schemas(true), current_schemas(false), current_schema, pg_my_temp_schema(),
    pg_is_other_temp_schema(2200), pg_is_in_recovery(), pg_size_pretty(10239::bigint), pg_size_pretty(10240::bigint),
    pg_size_pretty(123456789::bigint);

SELECT has_table_privilege('customer', 'SELECT, update'), has_table_privilege(current_user, 'customer'::regclass,
    'delete'), has_schema_privilege('archive', 'USAGE'), has_column_privilege('customer', 'email', 'select'),
    has_column_privilege('customer'::regclass, 2::int2, 'insert'), has_sequence_privilege('ticket', 'usage'),
    has_function_privilege('add(int, int)', 'execute'), has_database_privilege(current_database(), 'connect'),
    pg_has_role(10, 'USAGE'), has_table_privilege(1::oid, 'select');

SELECT privilege_type, is_grantable FROM aclexplode(acldefault('r', 10)) ORDER BY 1;

SELECT relname FROM pg_catalog.pg_class WHERE relname OPERATOR(pg_catalog.~) '^(item_.*)$' COLLATE pg_catalog.default
    AND relname OPERATOR(pg_catalog.!~) 'h' AND relnatts OPERATOR(=) 1 AND tableoid = 'pg_class'::regclass ORDER BY 1;

SELECT * FROM information_schema.schemata WHERE schema_name = 'archive';

SELECT * FROM information_schema.information_schema_catalog_name ORDER BY 1;

SELECT table_catalog, table_schema, table_name, table_type, is_typed, commit_action FROM information_schema.tables
    WHERE table_schema IN ('public', 'archive') ORDER BY 2, 3;

SELECT * FROM information_schema.columns WHERE table_schema IN ('public', 'archive') AND table_name <> 'adult' ORDER
    BY 2, 3, 5;

SELECT * FROM information_schema.attributes WHERE udt_schema IN ('public', 'archive') ORDER BY 2, 3, 5;

SELECT * FROM information_schema.domains WHERE domain_schema IN ('public', 'archive') ORDER BY 1, 2, 3;

SELECT * FROM information_schema.domain_udt_usage WHERE domain_schema IN ('public', 'archive') ORDER BY 6;

SELECT * FROM information_schema.domain_constraints WHERE domain_schema IN ('public', 'archive') ORDER BY 1, 2, 3;

SELECT * FROM information_schema.column_domain_usage WHERE table_schema IN ('public', 'archive') ORDER BY 1, 2, 3;

SELECT * FROM information_schema.column_udt_usage WHERE table_schema IN ('public', 'archive') ORDER BY 5, 6, 7;

SELECT * FROM information_schema.column_column_usage WHERE table_schema IN ('public', 'archive') ORDER BY 1, 2, 3;

SELECT * FROM information_schema.user_defined_types WHERE user_defined_type_schema IN ('public', 'archive') ORDER BY
    1, 2, 3;

SELECT * FROM information_schema.sequences WHERE sequence_schema IN ('public', 'archive') ORDER BY 1, 2, 3;

SELECT * FROM information_schema.element_types WHERE object_schema IN ('public', 'archive') AND object_type = 'TABLE'
    ORDER BY 3, 5;

SELECT * FROM information_schema.table_constraints WHERE table_schema IN ('public', 'archive') ORDER BY 1, 2, 3;

SELECT * FROM information_schema.key_column_usage WHERE table_schema IN ('public', 'archive') ORDER BY 2, 3, 8;

SELECT * FROM information_schema.referential_constraints WHERE constraint_schema IN ('public', 'archive') ORDER BY 1,
    2, 3;

SELECT * FROM information_schema.check_constraints WHERE constraint_schema IN ('public', 'archive') ORDER BY 1, 2, 3;

SELECT * FROM information_schema.constraint_column_usage WHERE table_schema IN ('public', 'archive') ORDER BY 6, 7, 4;

SELECT * FROM information_schema.constraint_table_usage WHERE table_schema IN ('public', 'archive') ORDER BY 5, 6;

SELECT * FROM information_schema.triggers WHERE trigger_schema IN ('public', 'archive') ORDER BY 3, 4;

SELECT * FROM information_schema.triggered_update_columns WHERE trigger_schema IN ('public', 'archive') ORDER BY 1, 2,
    3;

SELECT * FROM information_schema.view_table_usage WHERE view_schema IN ('public', 'archive') ORDER BY 1, 2, 3;

SELECT * FROM information_schema.view_column_usage WHERE view_schema IN ('public', 'archive') ORDER BY 7;

SELECT routine_schema, routine_name, routine_type, data_type, type_udt_schema, type_udt_name, dtd_identifier,
    routine_body, routine_definition, external_language, parameter_style, is_deterministic, sql_data_access,
    is_null_call, security_type FROM information_schema.routines WHERE routine_schema IN ('public', 'archive') ORDER
    BY 2, 4;

SELECT regexp_replace(specific_name, '_[0-9]+$', ''), ordinal_position, parameter_mode, parameter_name, data_type,
    udt_schema, udt_name, dtd_identifier, parameter_default FROM information_schema.parameters WHERE specific_schema
    IN ('public', 'archive') ORDER BY 1, 2, 5;

SELECT * FROM information_schema.table_privileges WHERE table_schema IN ('public', 'archive') ORDER BY 4, 5, 6;

SELECT * FROM information_schema.column_privileges WHERE table_name = 'item' ORDER BY 6, 7;

SELECT attname, information_schema._pg_char_max_length(information_schema._pg_truetypid(a.*, t.*),
    information_schema._pg_truetypmod(a.*, t.*)), information_schema._pg_numeric_scale(atttypid, atttypmod) FROM
    pg_attribute a JOIN pg_type t ON t.oid = atttypid WHERE attrelid = '"Order"'::regclass AND attnum > 0 ORDER BY
    attnum;

SELECT pg_typeof(oid), pg_typeof(1)::oid, pg_typeof(array_agg(atttypid)), pg_typeof(coalesce(nullif(oid, 0), 1)),
    pg_typeof(max(atttypid)), pg_typeof('{1}'::oid[]), format_type(pg_typeof(1.5), NULL), oid::bigint = oid::text::oid
    FROM pg_class JOIN pg_attribute ON attrelid = oid WHERE oid = 'item'::regclass AND attnum > 0 GROUP BY oid;

SELECT pg_typeof(relkind), 'abc'::"char", relkind::text || 'x', relkind = 'r'::varchar, relkind = ANY ('{r,p}'),
    relkind IN ('v', 'r'), upper(relkind), CASE relkind WHEN 'r' THEN relpersistence ELSE '' END, to_json(relkind)
    FROM pg_class WHERE oid = 'item'::regclass;

SELECT table_name, check_option, is_trigger_updatable, is_trigger_deletable, is_trigger_insertable_into
    FROM information_schema.views WHERE table_schema = 'public';

SET search_path = archive;

SELECT oid::regclass::text, pg_table_is_visible(oid), reltype::regtype FROM pg_class WHERE relname = 'customer' ORDER
    BY 1;

SELECT conname, pg_get_constraintdef(oid), pg_get_constraintdef(oid, true) FROM pg_constraint WHERE contype = 'f'
    ORDER BY 1;

SELECT format_type('reason'::regtype, NULL), format_type('public.mood[]'::regtype, -1), 'everyone'::regproc,
    'public.halves'::regproc, current_schemas(false);
