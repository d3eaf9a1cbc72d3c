package dev.holdfast.core.type;

/** The identity of a domain, an enum or a row type, as a {@link SqlType} carries it. */
public record UserType(int oid, String sqlName) {}
