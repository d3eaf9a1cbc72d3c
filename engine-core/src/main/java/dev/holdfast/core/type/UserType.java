package dev.holdfast.core.type;

/** The identity of a domain or an enum, as a {@link SqlType} carries it. */
public record UserType(int oid, String sqlName) {}
