package dev.holdfast.exec.io.parquet.page;

import org.jspecify.annotations.Nullable;

/** Bytes that break the format. Whoever knows the file's name makes the user's error of it. */
public final class MalformedParquet extends RuntimeException {
    private static final long serialVersionUID = 1;

    public MalformedParquet(String reason) {
        super(reason);
    }

    /** Returns a field that the format requires. An enum that this version lacks is null too. */
    public static <T> T required(@Nullable T field, String what) {
        if (field == null) {
            throw new MalformedParquet(what + " is missing or unknown");
        }
        return field;
    }
}
