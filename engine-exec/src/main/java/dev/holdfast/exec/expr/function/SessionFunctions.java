package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.system.Oids;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Slice;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What clients ask about their session and its server. */
public final class SessionFunctions {
    /** PostgreSQL's number for the one encoding. */
    public static final int UTF8 = 6;

    private static final int PAYLOAD_BYTES = 8000;

    private SessionFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.volatileFunction("pg_notify(text,text) text", "notification");
        family.stable("current_schema() text", "firstSchema");
        family.stable("current_schemas(bool) text[]", "schemas");
        family.stable("pg_my_temp_schema() int4", "temporarySchema");
        family.stable("pg_is_other_temp_schema(int4) bool", "isForeignSchema");
        family.stable("pg_backend_pid() int4", "processId");
        family.stable("txid_current() int8", "transactionNumber");
        family.stable("pg_current_xact_id() int8", "transactionNumber");
        family.stable("current_query() text", "currentQuery");
        family.stable("inet_client_addr() inet", "clientAddress");
        family.stable("inet_client_port() int4", "clientAddress");
        family.volatileFunction("pg_cancel_backend(int4) bool", "cancel");
        family.volatileFunction("pg_terminate_backend(int4) bool", "terminate");
        family.stable("pg_is_in_recovery() bool", "isStandby");
        family.stable("pg_client_encoding() text", "encoding");
        family.stable("getdatabaseencoding() text", "encoding");
        family.immutable("pg_encoding_to_char(int4) text", "encodingName");
        family.immutable("pg_char_to_encoding(text) int4", "encodingNumber");
    }

    public static @Nullable String firstSchema(EvalContext context) {
        return schemas(context, false).stream().findFirst().orElse(null);
    }

    /** The schemas of the search path that exist. */
    public static List<String> schemas(EvalContext context, boolean withImplicit) {
        List<String> searched = context.searchedSchemas();
        String temporary = searched.get(0);
        List<String> written =
                searched.subList(2, searched.size()).stream()
                        .map(name -> name.equals("pg_temp") ? temporary : name)
                        .toList();
        return Stream.concat(
                        searched.subList(0, withImplicit ? 2 : 0).stream()
                                .filter(name -> !written.contains(name)),
                        written.stream())
                .filter(
                        name ->
                                name.equals(temporary)
                                        ? temporarySchema(context) != 0
                                        : Oids.schema(context.catalog(), name) != 0)
                .distinct()
                .toList();
    }

    public static int temporarySchema(EvalContext context) {
        String name = context.searchedSchemas().get(0);
        return context.catalog().definitionsIn(name).isEmpty()
                ? 0
                : Oids.schema(context.catalog(), name);
    }

    public static boolean isForeignSchema(EvalContext context, int oid) {
        return Oids.isTemporarySchema(oid) && oid != temporarySchema(context);
    }

    public static boolean cancel(EvalContext context, int processId) {
        return context.signal(processId, false);
    }

    public static boolean terminate(EvalContext context, int processId) {
        return context.signal(processId, true);
    }

    public static int processId(EvalContext context) {
        return context.processId();
    }

    public static long transactionNumber(EvalContext context) {
        return context.transactionNumber();
    }

    public static @Nullable String currentQuery(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        return context.currentQuery();
    }

    /** NULL, as for a client of PostgreSQL that is on the server's own machine. */
    public static @Nullable Object clientAddress(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        return null;
    }

    public static boolean isStandby() {
        return false;
    }

    public static String encoding() {
        return "UTF8";
    }

    public static String encodingName(int number) {
        return number == UTF8 ? encoding() : "";
    }

    public static int encodingNumber(String name) {
        return name.matches("(?i)utf-?8|unicode") ? UTF8 : -1;
    }

    /** No session can LISTEN, so a notification that is well formed reaches nobody. */
    public static String notification(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        if (!(arguments[0] instanceof String channel)
                || channel.isEmpty()
                || !Names.truncate(channel).equals(channel)) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("channel name is empty or too long");
        } else if (arguments[1] instanceof String payload
                && Slice.of(payload).length() >= PAYLOAD_BYTES) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("payload string too long");
        }
        return "";
    }
}
