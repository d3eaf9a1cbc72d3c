package dev.holdfast.spark.shuffle;

import java.util.ArrayList;
import java.util.List;
import scala.Tuple2;

/** Takes the messages of one chunk, or of one share. */
public final class Outbox {
    final List<Tuple2<Long, byte[][]>> sent = new ArrayList<>();
    private final long address;

    Outbox(long address) {
        this.address = address;
    }

    /** That of the sender. */
    public long address() {
        return address;
    }

    public void toShare(int share, int topic, byte[] body) {
        toChunk(Exchange.address(share, 0), topic, body);
    }

    public void toChunk(long chunk, int topic, byte[] body) {
        sent.add(new Tuple2<>(chunk, new Message(address, topic, body).parts()));
    }
}
