package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Inet;

/** The operators and functions of inet and cidr. */
public final class NetworkFunctions {
    private NetworkFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("<<(inet,inet) bool", "isInside");
        family.immutable("<<=(inet,inet) bool", "isWithin");
        family.immutable(">>(inet,inet) bool", "surrounds");
        family.immutable(">>=(inet,inet) bool", "covers");
        family.immutable("&&(inet,inet) bool", "overlaps");
        family.immutable("host(inet) text", "host");
        family.immutable("family(inet) int4", "family");
        family.immutable("masklen(inet) int4", "prefix");
        family.immutable("network(inet) cidr", "network");
        family.immutable("broadcast(inet) inet", "broadcast");
        family.immutable("set_masklen(inet,int4) inet", "withPrefix");
        family.immutable("set_masklen(cidr,int4) cidr", "networkWithPrefix");
    }

    public static boolean isInside(Inet left, Inet right) {
        return left.prefix() > right.prefix() && left.overlaps(right);
    }

    public static boolean isWithin(Inet left, Inet right) {
        return left.prefix() >= right.prefix() && left.overlaps(right);
    }

    public static boolean surrounds(Inet outer, Inet inner) {
        return isInside(inner, outer);
    }

    public static boolean covers(Inet outer, Inet inner) {
        return isWithin(inner, outer);
    }

    public static boolean overlaps(Inet left, Inet right) {
        return left.overlaps(right);
    }

    public static String host(Inet value) {
        return value.host();
    }

    public static int family(Inet value) {
        return value.width() == Inet.V4 ? 4 : 6;
    }

    public static int prefix(Inet value) {
        return value.prefix();
    }

    public static Inet network(Inet value) {
        return value.network();
    }

    public static Inet broadcast(Inet value) {
        return new Inet(value.width(), value.address().or(value.hostMask()), value.prefix());
    }

    /** A length of -1 means the whole address. */
    public static Inet withPrefix(Inet value, int length) {
        if (length < -1 || length > value.width()) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("invalid mask length: " + length);
        }
        return new Inet(value.width(), value.address(), length < 0 ? value.width() : length);
    }

    public static Inet networkWithPrefix(Inet value, int length) {
        return withPrefix(value, length).network();
    }
}
