package dev.holdfast.spark.shuffle;

import dev.holdfast.core.error.SqlException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * The one kind of shuffle. Chunks send messages to shares, each a task that has a range of the
 * hashes. The shares answer, and each chunk receives its answers where it lies.
 */
public final class Exchange {
    /** Writes the messages of a chunk. */
    public interface Sender<T> extends Serializable {
        void send(T chunk, Outbox out);
    }

    /** Answers all the messages of a share, which are in the order of their senders. */
    public interface Answerer extends Serializable {
        void answer(List<Message> messages, Outbox out);
    }

    /** Makes something of a chunk and its messages. */
    public interface Receiver<T, R> extends Serializable {
        R receive(T chunk, List<Message> messages);
    }

    /** Works on the messages of a share, which are in the order of their senders. */
    public interface ShareWork<R> extends Serializable {
        Iterator<R> apply(int share, List<Message> messages);
    }

    private static final Comparator<Message> ORDER =
            Comparator.comparingLong(Message::sender).thenComparingInt(Message::topic);

    private Exchange() {}

    /** Names a chunk by its partition and its place there. */
    public static long address(int partition, int index) {
        return (long) partition << Integer.SIZE | index;
    }

    static int partitionOf(long address) {
        return (int) (address >>> Integer.SIZE);
    }

    /** Pairs each chunk with its address. */
    public static <T> JavaPairRDD<Long, T> addressed(JavaRDD<T> chunks) {
        return JavaPairRDD.fromJavaRDD(
                chunks.mapPartitionsWithIndex(
                        (partition, all) -> {
                            int[] index = {0};
                            return map(
                                    all,
                                    chunk -> new Tuple2<>(address(partition, index[0]++), chunk));
                        },
                        false));
    }

    public static <T> JavaPairRDD<Long, byte[][]> send(JavaRDD<T> chunks, Sender<T> sender) {
        return addressed(chunks)
                .flatMapToPair(
                        chunk -> {
                            Outbox out = new Outbox(chunk._1());
                            sender.send(chunk._2(), out);
                            return out.sent.iterator();
                        });
    }

    public static <R> JavaRDD<R> inShares(
            JavaPairRDD<Long, byte[][]> mail, int shares, ShareWork<R> work) {
        return mail.partitionBy(new ByAddress(shares))
                .mapPartitionsWithIndex(
                        (share, all) -> {
                            List<Message> messages = new ArrayList<>();
                            all.forEachRemaining(each -> messages.add(Message.of(each._2())));
                            messages.sort(ORDER);
                            try {
                                return work.apply(share, messages);
                            } catch (SqlException e) {
                                throw new TaskFailure(e);
                            }
                        },
                        false);
    }

    public static JavaPairRDD<Long, byte[][]> answer(
            JavaPairRDD<Long, byte[][]> mail, int shares, Answerer answerer) {
        return JavaPairRDD.fromJavaRDD(
                inShares(
                        mail,
                        shares,
                        (share, messages) -> {
                            Outbox out = new Outbox(address(share, 0));
                            answerer.answer(messages, out);
                            return out.sent.iterator();
                        }));
    }

    public static <T, R> JavaRDD<R> receive(
            JavaRDD<T> chunks, JavaPairRDD<Long, byte[][]> mail, Receiver<T, R> receiver) {
        return addressed(chunks)
                .zipPartitions(
                        mail.repartitionAndSortWithinPartitions(
                                new ByAddress(chunks.getNumPartitions())),
                        (own, sorted) -> {
                            Inbox inbox = new Inbox(sorted);
                            return map(
                                    own,
                                    chunk -> receiver.receive(chunk._2(), inbox.take(chunk._1())));
                        });
    }

    private static <T, R> Iterator<R> map(Iterator<T> source, Function<T, R> function) {
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return source.hasNext();
            }

            @Override
            public R next() {
                return function.apply(source.next());
            }
        };
    }

    /** The messages of a partition, in the order of their addresses. */
    private static final class Inbox {
        private final Iterator<Tuple2<Long, byte[][]>> sorted;
        private @Nullable Tuple2<Long, byte[][]> next;

        Inbox(Iterator<Tuple2<Long, byte[][]>> sorted) {
            this.sorted = sorted;
            this.next = sorted.hasNext() ? sorted.next() : null;
        }

        List<Message> take(long address) {
            List<Message> messages = new ArrayList<>();
            while (next != null && next._1() == address) {
                messages.add(Message.of(next._2()));
                next = sorted.hasNext() ? sorted.next() : null;
            }
            messages.sort(ORDER);
            return messages;
        }
    }

    private static final class ByAddress extends Partitioner {
        private final int partitions;

        ByAddress(int partitions) {
            this.partitions = partitions;
        }

        @Override
        public int numPartitions() {
            return partitions;
        }

        @Override
        public int getPartition(Object address) {
            return partitionOf((Long) address);
        }
    }
}
