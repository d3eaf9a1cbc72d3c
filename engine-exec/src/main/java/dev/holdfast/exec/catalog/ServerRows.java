package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.Extensions;
import dev.holdfast.catalog.system.Oids;
import dev.holdfast.core.type.Interval;
import dev.holdfast.exec.context.Login;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.context.setting.SettingDescription;
import dev.holdfast.exec.expr.function.SessionFunctions;
import java.time.Instant;
import java.time.ZoneId;
import java.time.zone.ZoneRules;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.TimeZone;
import java.util.TreeMap;
import java.util.TreeSet;

/** The rows of the relations about databases, schemas, the one role, settings and extensions. */
final class ServerRows {
    private static final int NO_LIMIT = -1;

    private ServerRows() {}

    static void schemas(Rows rows) {
        Oids.schemas(rows.catalog())
                .forEach(
                        (oid, name) ->
                                rows.add()
                                        .set("oid", oid)
                                        .set("nspname", name)
                                        .set("nspowner", Oids.OWNER));
    }

    static void databases(Rows rows) {
        for (String name : rows.context().databases()) {
            rows.add()
                    .set("oid", Oids.named(name))
                    .set("datname", name)
                    .set("datdba", Oids.OWNER)
                    .set("encoding", SessionFunctions.UTF8)
                    .set("datlocprovider", "c")
                    .set("datallowconn", true)
                    .set("datconnlimit", NO_LIMIT)
                    .set("dattablespace", Oids.DEFAULT_TABLESPACE)
                    .set("datcollate", "C")
                    .set("datctype", "C.UTF-8");
        }
    }

    static void tablespaces(Rows rows) {
        rows.add()
                .set("oid", Oids.DEFAULT_TABLESPACE)
                .set("spcname", "pg_default")
                .set("spcowner", Oids.OWNER);
        rows.add()
                .set("oid", Oids.GLOBAL_TABLESPACE)
                .set("spcname", "pg_global")
                .set("spcowner", Oids.OWNER);
    }

    static void roles(Rows rows) {
        Row row =
                rows.add()
                        .set("oid", Oids.OWNER)
                        .set("rolname", rows.owner())
                        .set("rolconnlimit", NO_LIMIT);
        List.of(
                        "super",
                        "inherit",
                        "createrole",
                        "createdb",
                        "canlogin",
                        "replication",
                        "bypassrls")
                .forEach(right -> row.set("rol" + right, true));
    }

    static void users(Rows rows) {
        Row row = rows.add().set("usename", rows.owner()).set("usesysid", Oids.OWNER);
        List.of("createdb", "super", "repl", "bypassrls")
                .forEach(right -> row.set("use" + right, true));
    }

    /** Only the session's own row. */
    static void activity(Rows rows) {
        QueryContext context = rows.context();

        rows.add()
                .set("datid", Oids.named(context.database()))
                .set("datname", context.database())
                .set("pid", context.processId())
                .set("usesysid", Oids.OWNER)
                .set("usename", rows.owner())
                .set("application_name", context.setting("application_name"))
                .set("xact_start", context.transactionTime())
                .set("query_start", context.statementTime())
                .set("state", "active")
                .set("backend_type", "client backend");
        Login own = context.session().login();
        for (Login other : own == null ? List.<Login>of() : own.server().logins()) {
            if (other.processId() != context.processId()) {
                rows.add()
                        .set("datid", Oids.named(other.database()))
                        .set("datname", other.database())
                        .set("pid", other.processId())
                        .set("usename", other.user())
                        .set("backend_type", "client backend");
            }
        }
    }

    static void settings(Rows rows) {
        for (SettingDescription setting : SettingDescription.all()) {
            String value =
                    setting.inBaseUnit(
                            Objects.requireNonNull(rows.context().setting(setting.name())));
            String initial = setting.inBaseUnit(setting.initial());
            rows.add()
                    .set("name", setting.name())
                    .set("setting", value)
                    .set("unit", setting.unit())
                    .set("context", setting.changeable() ? "user" : "internal")
                    .set("vartype", setting.type())
                    .set("source", value.equals(initial) ? "default" : "session")
                    .set("enumvals", setting.choices())
                    .set("boot_val", initial)
                    .set("reset_val", initial)
                    .set("pending_restart", false);
        }
    }

    static void timeZones(Rows rows) {
        Instant now = Instant.now();
        for (String name : new TreeSet<>(ZoneId.getAvailableZoneIds())) {
            ZoneRules rules = ZoneId.of(name).getRules();
            boolean summer = rules.isDaylightSavings(now);
            rows.add()
                    .set("name", name)
                    .set(
                            "abbrev",
                            TimeZone.getTimeZone(name)
                                    .getDisplayName(summer, TimeZone.SHORT, Locale.US))
                    .set(
                            "utc_offset",
                            new Interval(0, 0, rules.getOffset(now).getTotalSeconds() * 1_000_000L))
                    .set("is_dst", summer);
        }
    }

    static void extensions(Rows rows) {
        extension(rows, Oids.PLPGSQL_EXTENSION, Extensions.PLPGSQL, Oids.SYSTEM_SCHEMA);
        for (AnnotationDef extension :
                AnnotationDef.all(rows.catalog(), AnnotationDef.Kind.EXTENSION)) {
            extension(
                    rows,
                    extension.oid(),
                    extension.label(),
                    Oids.schema(rows.catalog(), Extensions.schemaOf(extension)));
        }
    }

    private static void extension(Rows rows, int oid, String name, int schema) {
        rows.add()
                .set("oid", oid)
                .set("extname", name)
                .set("extowner", Oids.OWNER)
                .set("extnamespace", schema)
                .set("extrelocatable", schema != Oids.SYSTEM_SCHEMA)
                .set("extversion", Extensions.VERSIONS.get(name));
    }

    static void availableExtensions(Rows rows) {
        new TreeMap<>(Extensions.VERSIONS)
                .forEach(
                        (name, version) ->
                                rows.add()
                                        .set("name", name)
                                        .set("default_version", version)
                                        .set(
                                                "installed_version",
                                                Extensions.isCreated(rows.catalog(), name)
                                                        ? version
                                                        : null));
    }

    static void extensionVersions(Rows rows) {
        new TreeMap<>(Extensions.VERSIONS)
                .forEach(
                        (name, version) ->
                                rows.add()
                                        .set("name", name)
                                        .set("version", version)
                                        .set(
                                                "installed",
                                                Extensions.isCreated(rows.catalog(), name))
                                        .set("superuser", false)
                                        .set("trusted", true)
                                        .set("relocatable", !name.equals(Extensions.PLPGSQL)));
    }
}
