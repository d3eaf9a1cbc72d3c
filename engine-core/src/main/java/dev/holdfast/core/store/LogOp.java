package dev.holdfast.core.store;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.error.SqlState;

/** What a log frame can say. A frame lists its operations in this order. */
enum LogOp {
    CREATE_TABLE(1),
    ADD_COLUMN(2),
    CREATE_COUNTER(3),
    DELETE_ROWS(4),
    INSERT_ROWS(5),
    UPDATE_ROWS(6),
    CREATE_INDEX(7),
    DROP_INDEX(8),
    DROP_COLUMN(9),
    DROP_TABLE(10),
    DROP_COUNTER(11),
    SET_COUNTER(12);

    private final int code;

    LogOp(int code) {
        this.code = code;
    }

    /** Every operation starts with its code and the id of its table or counter. */
    void start(ByteWriter out, int id) {
        out.writeByte(code);
        out.writeInt(id);
    }

    static LogOp read(ByteReader in) {
        int code = in.readByte();
        for (LogOp op : values()) {
            if (op.code == code) {
                return op;
            }
        }
        throw SqlState.DATA_CORRUPTED.error("the log holds an unknown operation, " + code);
    }
}
